// Reads PLY, as text or in either byte order. The header lists elements, such as vertices and faces, and the properties
// that each of their items has. VTK's reader crashes on some damaged files, and refuses some sound ones.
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

/** One column of an element, which is a number or a list of numbers. */
struct PlyProperty
{
  std::string name;
  PixelType   type;

  /** The type of a list's length. It is nullopt for a single number. */
  std::optional<PixelType> countType;
};

/** A kind of item, such as "vertex", and how many of them the file holds. */
struct PlyElement
{
  std::string              name;
  std::uint64_t            count;
  std::vector<PlyProperty> properties;
};

/** Returns the type that the header names, by either of its spellings. Throws Error for any other word. */
PixelType
ToPlyType(std::string_view word)
{
  // These are in the order of PixelType.
  constexpr std::array names{ "uchar", "char", "ushort", "short", "uint", "int", "ulong", "long", "float", "double" };
  for (std::size_t i = 0; i < names.size(); ++i)
  {
    if (word == names[i] || word == NameOf(static_cast<PixelType>(i)))
    {
      return static_cast<PixelType>(i);
    }
  }
  RefuseDamaged("a property has no known type");
}

/** Reads one file from its start to its end. */
class PlyParser
{
public:
  explicit PlyParser(std::string_view bytes)
    : m_Rest(bytes)
  {}

  ParsedMesh
  Parse()
  {
    for (const PlyElement & element : ReadHeader())
    {
      for (std::uint64_t i = 0; i < element.count && !element.properties.empty(); ++i)
      {
        if (!ReadItem(element))
        {
          RefuseDamaged(Text(element.name, ' ', i + 1, " of ", element.count, " is incomplete"));
        }
      }
    }
    return std::move(m_Parsed);
  }

private:
  /** Reads the header, and returns its elements in the order in which their items follow. */
  std::vector<PlyElement>
  ReadHeader()
  {
    if (TakeFullLine(m_Rest) != "ply")
    {
      throw Error("it does not start as a PLY file does; check that its extension names its format");
    }
    std::vector<PlyElement> elements;
    for (std::string_view key; key != "end_header";)
    {
      std::string_view line = TakeFullLine(m_Rest);
      key = TakeWord(line);
      if (key == "comment")
      {
        m_Parsed.comments += line;
      }
      const std::string_view word = TakeWord(line);
      if (key.empty() || (key == "property" && elements.empty()))
      {
        RefuseDamaged(key.empty() ? "its header has no end" : "a property belongs to no element");
      }
      if (key == "format")
      {
        m_IsText = word == "ascii";
        m_Swapped = (word == "binary_big_endian") != NativeIsBigEndian;
      }
      else if (key == "element")
      {
        elements.push_back({ std::string(word), ToNumber<std::uint64_t>(line).value_or(UINT64_MAX), {} });
      }
      else if (key == "property")
      {
        const auto countType = word == "list" ? std::optional(ToPlyType(TakeWord(line))) : std::nullopt;
        const auto type = ToPlyType(countType ? TakeWord(line) : word);
        elements.back().properties.push_back({ std::string(TakeWord(line)), type, countType });
      }
      else if (key.find("property") != std::string_view::npos || key.find("element") != std::string_view::npos)
      {
        // Other unknown lines are remarks, but without this one the columns would shift.
        RefuseDamaged("a line of its header has a stray character, such as a no-break space");
      }
    }
    m_Parsed.doubt = m_IsText ? DoubtLastLine(m_Rest) : "";
    return elements;
  }

  /** Takes one number from the start of `from`. Returns nullopt if none is there. */
  std::optional<double>
  ReadNumber(std::string_view & from, PixelType type) const
  {
    if (m_IsText)
    {
      const auto number = ToNumber<double>(TakeWord(from));
      if (number && type == PixelType::Float32 && std::abs(*number) < 1e38)
      {
        return static_cast<float>(*number);
      }
      return number;
    }
    std::array<char, 8> bytes;
    const std::size_t   width = SizeOf(type);
    if (from.copy(bytes.data(), width) < width)
    {
      return std::nullopt;
    }
    from.remove_prefix(width);
    SwapBytes(bytes.data(), width, m_Swapped ? width : 1);
    double number = 0;
    ToDoubles(bytes.data(), type, 1, 1, 0, &number);
    return number;
  }

  /** Reads one item, and keeps it if it is a vertex or a face. Returns false if it is incomplete. */
  bool
  ReadItem(const PlyElement & element)
  {
    std::string_view   line = m_IsText ? TakeFullLine(m_Rest) : "";
    std::string_view & from = m_IsText ? line : m_Rest;
    const bool         isVertex = element.name == "vertex";
    Vector             vertex{ NAN, NAN, NAN };
    for (const auto & [name, type, countType] : element.properties)
    {
      auto count = countType ? ReadNumber(from, *countType) : 1;
      for (m_List.clear(); count > 0; --*count)
      {
        const auto number = ReadNumber(from, type);
        if (!number)
        {
          return false;
        }
        m_List.push_back(*number >= 0 && *number < UINT32_MAX ? static_cast<std::uint32_t>(*number) : UINT32_MAX);
        if (isVertex && name.size() == 1 && name[0] >= 'x' && name[0] <= 'z')
        {
          vertex[name[0] - 'x'] = *number;
        }
      }
      if (count != 0)
      {
        return false;
      }
      if (!isVertex && (name == "vertex_indices" || name == "vertex_index"))
      {
        AddFaces(element.name);
      }
    }
    if (isVertex)
    {
      m_Parsed.mesh.vertices.push_back(vertex);
    }
    return true;
  }

  /** Adds the faces of the list that was just read, if it belongs to a face or to triangle strips. */
  void
  AddFaces(const std::string & kind)
  {
    if (kind == "face")
    {
      m_Parsed.AddFace(m_List);
    }
    else if (kind == "tristrips")
    {
      std::size_t length = 0;
      for (std::size_t i = 0; i < m_List.size(); ++i)
      {
        // A negative index, which the list holds as UINT32_MAX, starts the next strip.
        ++length;
        if (m_List[i] == UINT32_MAX)
        {
          length = 0;
        }
        else if (length >= 3)
        {
          // Every other triangle of a strip is listed clockwise.
          m_Parsed.AddFace({ m_List[i - 1 - length % 2], m_List[i - 2 + length % 2], m_List[i] });
        }
      }
    }
  }

  /** The part of the file that has not been read yet. */
  std::string_view           m_Rest;
  bool                       m_IsText = true;
  bool                       m_Swapped = false;
  std::vector<std::uint32_t> m_List;
  ParsedMesh                 m_Parsed;
};
} // namespace

ParsedMesh
ParsePly(std::string bytes)
{
  const bool isText = bytes.find("format ascii") < bytes.find("end_header");
  return PlyParser(isText ? TidyText(bytes) : bytes).Parse();
}

} // namespace dexel::io
