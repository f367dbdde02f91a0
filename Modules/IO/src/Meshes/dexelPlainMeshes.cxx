// STL and OFF, and what all the formats in text share. VTK's STL reader refuses many sound files.
#include "Images/dexelFormats.h"
#include "Meshes/dexelMeshFormats.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <cmath>

namespace dexel::io
{
namespace
{
using detail::Text;

ParsedMesh
ParseTextStl(std::string_view text)
{
  ParsedMesh                 parsed;
  std::vector<std::uint32_t> corners;
  std::string                last;
  parsed.comments = TakeFullLine(text);
  for (std::string_view word; !(word = TakeWord(text)).empty();)
  {
    last = ToLower(word);
    if (last == "vertex")
    {
      corners.push_back(static_cast<std::uint32_t>(parsed.mesh.vertices.size()));
      parsed.mesh.vertices.push_back(TakeVertex(text, corners.back()));
    }
    else if (last == "endfacet")
    {
      if (corners.size() < 3)
      {
        RefuseDamaged(Text("facet ", parsed.mesh.triangles.size() + 1, " lacks a vertex"));
      }
      parsed.AddFace(corners);
      corners.clear();
    }
    else if (last == "solid" || last == "endsolid")
    {
      // Its name may be any word, and some tools leave a mark after the end.
      TakeLine(text);
      text = last == "endsolid" && text.size() < 8 ? "" : text;
    }
  }
  if (!corners.empty())
  {
    RefuseTruncated("it stops inside a facet");
  }
  if (last != "endsolid")
  {
    parsed.doubt = "it has no endsolid";
    parsed.notes.emplace_back("it has no endsolid, but its surface is closed, so it is taken as whole");
  }
  return parsed;
}

ParsedMesh
ParseBinaryStl(std::string_view bytes)
{
  constexpr std::size_t headerSize = 80;
  constexpr std::size_t start = headerSize + 4;
  constexpr std::size_t facetSize = 50;
  const std::size_t     promised = bytes.size() < start ? 0 : Peek<std::uint32_t>(bytes, headerSize, NativeIsBigEndian);
  if (bytes.size() < start + promised * facetSize || (promised == 0 && (bytes.size() - start) % facetSize != 0))
  {
    RefuseUtf16(bytes);
    RefuseDamaged(Text("its header promises ", promised, " triangles, and it has ", bytes.size(), " bytes"));
  }
  // What follows the facets is padding, unless it is whole facets: some writers leave the count too low.
  const std::string_view rest = bytes.substr(start + promised * facetSize);
  const bool more = rest.size() % facetSize == 0 && rest.find_first_not_of(rest.substr(0, 1)) != std::string::npos;

  ParsedMesh parsed;
  Mesh &     mesh = parsed.mesh;
  parsed.comments = bytes.substr(0, headerSize);
  mesh.triangles.resize(promised + (more ? rest.size() / facetSize : 0));
  mesh.vertices.resize(3 * mesh.triangles.size());
  for (std::size_t i = 0; i < mesh.vertices.size(); ++i)
  {
    mesh.triangles[i / 3][i % 3] = static_cast<std::uint32_t>(i);
    for (std::size_t axis = 0; axis < 3; ++axis)
    {
      mesh.vertices[i][axis] =
        Peek<float>(bytes, start + i / 3 * facetSize + 12 * (i % 3 + 1) + 4 * axis, NativeIsBigEndian);
    }
  }
  return parsed;
}
} // namespace

void
ParsedMesh::AddFace(const std::vector<std::uint32_t> & corners)
{
  if (corners.size() == 3)
  {
    mesh.triangles.push_back({ corners[0], corners[1], corners[2] });
  }
  else if (corners.size() > 3)
  {
    polygons.push_back(corners);
  }
}

std::string_view
TidyText(std::string & text)
{
  for (auto at = text.find('\r'); at != std::string::npos; at = text.find('\r', at + 1))
  {
    text[at] = text[at + 1] == '\n' ? '\r' : '\n';
  }
  return WithoutByteOrderMark(text);
}

std::string
DoubtLastLine(std::string_view text)
{
  const bool comment = Trim(text.substr(text.rfind('\n') + 1)).substr(0, 1) == "#";
  return text.size() > 1024 && text.back() > ' ' && !comment ? "its last line has no end" : "";
}

Vector
TakeVertex(std::string_view & text, std::size_t number)
{
  Vector vertex{};
  for (double & coordinate : vertex)
  {
    coordinate = ToNumber<double>(TakeWord(text)).value_or(NAN);
    if (!(std::abs(coordinate) < 1e38))
    {
      RefuseDamaged(Text("vertex ", number + 1, " is NaN, infinite or incomplete"));
    }
    coordinate = static_cast<float>(coordinate);
  }
  return vertex;
}

ParsedMesh
ParseStl(std::string bytes)
{
  // A binary header may open with "solid" too, but no text holds the zero bytes of the count and the facets.
  std::string_view text = WithoutByteOrderMark(bytes);
  const bool       isText =
    ToLower(TakeWord(text).substr(0, 5)) == "solid" && bytes.find('\0') >= std::min<std::size_t>(bytes.size(), 256);
  bytes.resize(isText ? std::min(bytes.size(), bytes.find('\0')) : bytes.size());
  return isText ? ParseTextStl(TidyText(bytes)) : ParseBinaryStl(bytes);
}

ParsedMesh
ParseOff(std::string bytes)
{
  ParsedMesh       parsed;
  std::string_view text = TidyText(bytes);
  const auto       takeLine = [&] {
    std::string_view line = TakeFullLine(text);
    for (; !line.empty() && line[0] == '#'; line = TakeFullLine(text))
    {
      parsed.comments += line;
    }
    return line.substr(0, line.find('#'));
  };
  parsed.doubt = DoubtLastLine(text);
  std::string_view line = takeLine();
  const auto       key = line.find("OFF");
  if (key == std::string::npos || line.find_first_not_of("STCN") != key || line.find("BINARY") != std::string::npos)
  {
    throw Error("it does not start as a 3-D OFF file in text does; check its extension, or save it as PLY");
  }
  // The counts may follow on the same line.
  line = line.size() > key + 4 ? line.substr(key + 3) : takeLine();
  const auto takeCount = [&] {
    const auto count = ToNumber<std::uint32_t>(TakeWord(line));
    if (!count)
    {
      RefuseDamaged("a count or a face is incomplete");
    }
    return *count;
  };
  const std::uint32_t vertices = takeCount();
  const std::uint32_t faces = takeCount();
  for (std::uint32_t i = 0; i < vertices; ++i)
  {
    parsed.mesh.vertices.push_back(TakeVertex(line = takeLine(), i));
  }
  std::vector<std::uint32_t> corners;
  for (std::uint32_t i = 0; i < faces; ++i, corners.clear())
  {
    line = takeLine();
    for (std::uint32_t count = takeCount(); count > 0; --count)
    {
      corners.push_back(takeCount());
    }
    parsed.AddFace(corners);
  }
  return parsed;
}

} // namespace dexel::io
