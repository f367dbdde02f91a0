// Reads STL. Every facet has three vertices of its own, so none are shared. VTK's reader is not used, as it refuses
// many sound files and takes half of a text file for a whole one.
#include "dexelStl.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelRefusals.h"
#include "dexelWords.h"

#include <cstring>

namespace dexel::io
{
namespace
{
using detail::Text;

/** A binary file has a header of free text, the number of facets, and then the facets. Each of those is a normal and
 * three vertices of three floats each, and two spare bytes. All numbers are little-endian. */
constexpr std::size_t HeaderBytes = 80;
constexpr std::size_t FacetsAt = HeaderBytes + 4;
constexpr std::size_t VectorBytes = 3 * sizeof(float);
constexpr std::size_t FacetBytes = 4 * VectorBytes + 2;

/** A thread converts this many facets at a time. */
constexpr std::size_t FacetsInRange = 1 << 14;

std::uint32_t
ReadWord(const char * bytes)
{
  const auto byte = [&](int i) { return std::uint32_t{ static_cast<unsigned char>(bytes[i]) }; };
  return byte(0) | byte(1) << 8 | byte(2) << 16 | byte(3) << 24;
}

Vector
ReadVector(const char * bytes)
{
  Vector vector{};
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const std::uint32_t word = ReadWord(bytes + axis * sizeof(float));
    float               coordinate = 0;
    std::memcpy(&coordinate, &word, sizeof coordinate);
    vector[axis] = coordinate;
  }
  return vector;
}

/** Returns the number of facets in a binary file. Throws Error if it has fewer than its header says. */
std::size_t
CountFacets(std::string_view bytes)
{
  const std::size_t promised = bytes.size() < FacetsAt ? 0 : ReadWord(&bytes[HeaderBytes]);
  const std::size_t end = FacetsAt + promised * FacetBytes;
  if (bytes.size() < end || (promised == 0 && (bytes.size() - FacetsAt) % FacetBytes != 0))
  {
    RefuseUtf16(bytes);
    RefuseDamaged(Text("its header promises ", promised, " triangles, and it has ", bytes.size(), " bytes"));
  }
  // Some writers pad the file with one byte over and over, and others leave the count too low.
  const std::string_view rest = bytes.substr(end);
  const bool             isPadding = rest.find_first_not_of(rest.substr(0, 1)) == std::string_view::npos;
  if (isPadding || rest.size() % FacetBytes != 0)
  {
    return promised;
  }
  return promised + rest.size() / FacetBytes;
}

ParsedMesh
ParseBinary(std::string_view bytes, const Context & context)
{
  const std::size_t facets = CountFacets(bytes);
  ParsedMesh        parsed;
  Mesh &            mesh = parsed.mesh;
  parsed.comments = bytes.substr(0, HeaderBytes);
  mesh.triangles.resize(facets);
  mesh.vertices.resize(3 * facets);
  detail::Task(detail::Quietly(context)).ForRanges(facets, FacetsInRange, [&](std::size_t first, std::size_t past) {
    for (std::size_t facet = first; facet < past; ++facet)
    {
      const char * afterNormal = bytes.data() + FacetsAt + facet * FacetBytes + VectorBytes;
      for (std::size_t corner = 0; corner < 3; ++corner)
      {
        const std::size_t vertex = 3 * facet + corner;
        mesh.triangles[facet][corner] = static_cast<std::uint32_t>(vertex);
        mesh.vertices[vertex] = ReadVector(afterNormal + corner * VectorBytes);
      }
    }
  });
  return parsed;
}

/** Only the keywords that bear on the vertices are looked at. A file may hold several solids. */
ParsedMesh
ParseText(std::string_view text)
{
  ParsedMesh                 parsed;
  std::vector<std::uint32_t> corners;
  std::string                keyword;
  parsed.comments = TakeFullLine(text);
  for (std::string_view word = TakeWord(text); !word.empty(); word = TakeWord(text))
  {
    keyword = ToLower(word);
    if (keyword == "vertex")
    {
      corners.push_back(static_cast<std::uint32_t>(parsed.mesh.vertices.size()));
      parsed.mesh.vertices.push_back(TakeVertex(text, corners.back()));
    }
    else if (keyword == "endfacet")
    {
      if (corners.size() < 3)
      {
        RefuseDamaged(Text("facet ", parsed.mesh.triangles.size() + 1, " lacks a vertex"));
      }
      parsed.AddFace(corners);
      corners.clear();
    }
    else if (keyword == "solid" || keyword == "endsolid")
    {
      // The rest of the line is the name of the solid, which may be any word.
      TakeLine(text);
      // Some tools leave a few stray bytes after the end.
      constexpr std::size_t mostStrayBytes = 7;
      if (keyword == "endsolid" && text.size() <= mostStrayBytes)
      {
        break;
      }
    }
  }
  if (!corners.empty())
  {
    RefuseTruncated("it stops inside a facet");
  }
  if (keyword != "endsolid")
  {
    parsed.doubt = "it has no endsolid";
    parsed.notes.push_back(
      detail::Compose("odd-mesh-file", "it has no endsolid, but its surface is closed, so it is taken as whole"));
  }
  return parsed;
}

/** The header of a binary file may start with "solid" too. But its count and its first facets have zero bytes, which a
 * text has not. */
bool
IsText(std::string_view bytes)
{
  constexpr std::size_t searchedBytes = 256;
  std::string_view      text = WithoutByteOrderMark(bytes);
  return ToLower(TakeWord(text).substr(0, 5)) == "solid" &&
         bytes.substr(0, searchedBytes).find('\0') == std::string_view::npos;
}
} // namespace

ParsedMesh
ParseStl(std::string bytes, const Context & context)
{
  if (!IsText(bytes))
  {
    return ParseBinary(bytes, context);
  }
  // A text may be padded with zeros.
  bytes.resize(std::min(bytes.size(), bytes.find('\0')));
  return ParseText(TidyText(bytes));
}

} // namespace dexel::io
