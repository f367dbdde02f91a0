#include "Meshes/dexelMeshChecks.h"

#include "Support/dexelText.h"
#include "dexelFiles.h"
#include "dexelWords.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace dexel::io
{
namespace
{
using detail::Text;

std::string_view
TakeLine(std::string_view & text)
{
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

/** Empty at the end of the text. */
std::string_view
TakeWord(std::string_view & text)
{
  const auto             isSpace = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  const auto             first = std::find_if_not(text.begin(), text.end(), isSpace);
  const auto             last = std::find_if(first, text.end(), isSpace);
  const std::string_view word = text.substr(first - text.begin(), last - first);
  text.remove_prefix(last - text.begin());
  return word;
}

std::uint64_t
ToUnsigned(std::string_view bytes, bool bigEndian)
{
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
  {
    number = number << 8 | static_cast<unsigned char>(bytes[bigEndian ? i : bytes.size() - 1 - i]);
  }
  return number;
}

struct PlyProperty
{
  /** In bytes. Only a list has a count. */
  std::size_t countSize;
  std::size_t itemSize;
};

struct PlyElement
{
  std::string              name;
  std::uint64_t            count;
  std::vector<PlyProperty> properties;
};

std::size_t
SizeOfPlyType(std::string_view type)
{
  static const std::map<std::string_view, std::size_t> sizes{
    { "char", 1 },  { "uchar", 1 },   { "int8", 1 },   { "uint8", 1 },  { "short", 2 }, { "ushort", 2 },
    { "int16", 2 }, { "uint16", 2 },  { "int", 4 },    { "uint", 4 },   { "int32", 4 }, { "uint32", 4 },
    { "float", 4 }, { "float32", 4 }, { "double", 8 }, { "float64", 8 }
  };
  if (sizes.count(type) == 0)
  {
    RefuseDamaged("a property has no known type");
  }
  return sizes.at(type);
}

/** Whether the next line holds one whole item. */
bool
SkipPlyText(std::string_view & body, const PlyElement & element)
{
  std::string_view line = TakeLine(body);
  for (const PlyProperty & property : element.properties)
  {
    auto count = property.countSize == 0 ? std::optional<std::uint32_t>(1) : ToNumber<std::uint32_t>(TakeWord(line));
    while (count && *count > 0 && ToNumber<double>(TakeWord(line)))
    {
      --*count;
    }
    if (count != 0U)
    {
      return false;
    }
  }
  return true;
}

bool
SkipPlyBinary(std::string_view & body, const PlyElement & element, bool bigEndian)
{
  for (const PlyProperty & property : element.properties)
  {
    const std::uint64_t count = property.countSize == 0 ? 1 : ToUnsigned(body.substr(0, property.countSize), bigEndian);
    if (count > body.size() || property.countSize + count * property.itemSize > body.size())
    {
      return false;
    }
    body.remove_prefix(property.countSize + count * property.itemSize);
  }
  return true;
}

void
CheckObjVertex(std::string_view line, std::int64_t lineNumber)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto coordinate = ToNumber<double>(TakeWord(line));
    if (!coordinate || !std::isfinite(static_cast<float>(*coordinate)))
    {
      RefuseDamaged(Text("the vertex on line ", lineNumber, " is NaN, infinite or incomplete"));
    }
  }
}
} // namespace

void
RefuseDamaged(const std::string & cause)
{
  throw Error("the file is truncated or damaged (" + cause + "); copy or export it again");
}

MeshHeader
CheckStl(std::string_view bytes)
{
  constexpr std::size_t headerSize = 80;
  constexpr std::size_t start = headerSize + 4;
  constexpr std::size_t facetSize = 50;
  const std::uint64_t   promised = bytes.size() < start ? 0 : ToUnsigned(bytes.substr(headerSize, 4), false);

  // A binary header may open with "solid" too, but no text holds the zero bytes of the count and the facets.
  std::string_view text = bytes;
  if (ToLower(TakeWord(text).substr(0, 5)) == "solid" && bytes.substr(0, 1024).find('\0') == std::string_view::npos)
  {
    return { std::string(TakeLine(bytes = Trim(bytes))), true };
  }
  // Some writers leave the count at zero; the reader goes by the size of the file.
  const std::uint64_t held = bytes.size() < start ? 0 : (bytes.size() - start) / facetSize;
  if (bytes.size() < start || held < promised || (held > promised && (bytes.size() - start) % facetSize != 0))
  {
    RefuseDamaged(Text("its header promises ", promised, " triangles, and it has ", bytes.size(), " bytes"));
  }
  return { std::string(bytes.substr(0, headerSize)), false };
}

MeshHeader
CheckPly(std::string_view bytes)
{
  if (Trim(TakeLine(bytes)) != "ply")
  {
    RefuseDamaged("it does not open as a PLY file does");
  }
  MeshHeader              header;
  bool                    bigEndian = false;
  std::vector<PlyElement> elements;
  for (std::string_view key; key != "end_header";)
  {
    if (bytes.empty())
    {
      RefuseDamaged("its header has no end");
    }
    std::string_view line = TakeLine(bytes);
    key = TakeWord(line);
    header.comments += key == "comment" ? line : "";
    const std::string_view word = TakeWord(line);
    if (key == "format")
    {
      header.isText = word == "ascii";
      bigEndian = word == "binary_big_endian";
    }
    else if (key == "element")
    {
      elements.push_back({ std::string(word), ToNumber<std::uint64_t>(line).value_or(UINT64_MAX), {} });
    }
    else if (key == "property")
    {
      if (elements.empty())
      {
        RefuseDamaged("a property belongs to no element");
      }
      const std::size_t countSize = word == "list" ? SizeOfPlyType(TakeWord(line)) : 0;
      elements.back().properties.push_back({ countSize, SizeOfPlyType(word == "list" ? TakeWord(line) : word) });
    }
  }
  for (const PlyElement & element : elements)
  {
    for (std::uint64_t i = 0; i < element.count; ++i)
    {
      if (element.properties.empty() ||
          !(header.isText ? SkipPlyText(bytes, element) : SkipPlyBinary(bytes, element, bigEndian)))
      {
        RefuseDamaged(Text(element.name, ' ', i + 1, " of ", element.count, " is incomplete"));
      }
    }
  }
  return header;
}

MeshHeader
CheckObj(std::string_view bytes)
{
  MeshHeader   header;
  std::int64_t vertices = 0;
  std::int64_t faces = 0;
  std::int64_t promised = 0;
  std::int64_t highest = 0;
  for (std::int64_t lineNumber = 1; !bytes.empty(); ++lineNumber)
  {
    std::string_view line = TakeLine(bytes);
    if (vertices == 0 && Trim(line).substr(0, 1) == "#")
    {
      header.comments += std::string(line) + '\n';
      if (line.substr(0, ObjFaceCountMark.size()) == ObjFaceCountMark && header.comments.rfind("# dexel", 0) == 0)
      {
        promised = ToNumber<std::int64_t>(line.substr(ObjFaceCountMark.size())).value_or(0);
      }
    }
    const std::string_view key = TakeWord(line);
    if (key == "v")
    {
      CheckObjVertex(line, lineNumber);
      ++vertices;
    }
    faces += key == "f";
    for (std::string_view word; key == "f" && !(word = TakeWord(line)).empty() && word != "\\" && word[0] != '#';)
    {
      const std::int64_t index = ToNumber<std::int64_t>(word.substr(0, word.find('/'))).value_or(0);
      highest = std::max(highest, index == 0 || index < -vertices ? INT64_MAX : index);
    }
  }
  if (highest > vertices)
  {
    RefuseDamaged("a face names a vertex that is not there");
  }
  if (faces < promised)
  {
    RefuseDamaged(Text("its header promises ", promised, " faces, and it has ", faces));
  }
  return header;
}

namespace
{
/** Before version 5, each cell starts with its number of points, which VTK's reader follows past the end of the list.
 */
void
CheckLegacyCells(std::string_view list, bool isText)
{
  std::string_view line = TakeLine(list);
  const auto       cells = ToNumber<std::uint64_t>(TakeWord(line));
  const auto       size = ToNumber<std::uint64_t>(TakeWord(line));
  if (std::string_view next = list; !cells || !size || ToLower(TakeWord(next).substr(0, 8)) == "offsets")
  {
    return;
  }
  for (std::uint64_t i = 0, nextCell = 0; i < *size; ++i)
  {
    const std::string_view item = isText ? TakeWord(list) : list.substr(std::min<std::uint64_t>(4 * i, list.size()), 4);
    if (item.size() < (isText ? 1U : 4U))
    {
      RefuseDamaged("its list of cells ends early");
    }
    if (i == nextCell)
    {
      const std::uint64_t points = isText ? ToNumber<std::uint64_t>(item).value_or(*size) : ToUnsigned(item, true);
      if (points >= *size - i)
      {
        RefuseDamaged("a cell has more points than its list has room for");
      }
      nextCell += points + 1;
    }
  }
}
} // namespace

MeshHeader
CheckLegacyVtk(std::string_view bytes)
{
  const std::size_t size = bytes.size();
  TakeLine(bytes);
  MeshHeader header{ std::string(TakeLine(bytes)), ToLower(TakeWord(bytes)) == "ascii" };
  TakeWord(bytes);
  const std::string kind = ToLower(TakeWord(bytes));
  if (kind == "structured_points" || kind == "structured_grid" || kind == "rectilinear_grid")
  {
    throw Error("this VTK file holds an image, not a surface; save it as .nrrd, .nii or .mha");
  }
  if (ToLower(TakeWord(bytes)) == "points" && ToNumber<std::uint64_t>(TakeWord(bytes)).value_or(size) >= size)
  {
    RefuseDamaged("it promises more points than it has room for");
  }
  const std::string lower = ToLower(bytes);
  for (const std::string_view section : { "vertices ", "lines ", "polygons ", "triangle_strips ", "cells " })
  {
    for (auto at = lower.find(section); at != std::string::npos; at = lower.find(section, at + 1))
    {
      if (at > 0 && lower[at - 1] == '\n')
      {
        CheckLegacyCells(bytes.substr(at + section.size()), header.isText);
      }
    }
  }
  return header;
}

} // namespace dexel::io
