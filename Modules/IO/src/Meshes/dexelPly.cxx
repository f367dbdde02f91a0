// PLY, as text or in either byte order. VTK's reader crashes on some damaged files, and refuses some sound ones.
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

struct PlyProperty
{
  std::string name;
  PixelType   type;

  /** Only a list has one. */
  std::optional<PixelType> countType;
};

struct PlyElement
{
  std::string              name;
  std::uint64_t            count;
  std::vector<PlyProperty> properties;
};

PixelType
ToPlyType(std::string_view word)
{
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
      m_Parsed.comments += key == "comment" ? line : "";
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

  std::optional<double>
  ReadNumber(std::string_view & from, PixelType type) const
  {
    if (m_IsText)
    {
      const auto number = ToNumber<double>(TakeWord(from));
      return number && type == PixelType::Float32 && std::abs(*number) < 1e38 ? static_cast<float>(*number) : number;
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
    m_Parsed.mesh.vertices.insert(m_Parsed.mesh.vertices.end(), isVertex ? 1 : 0, vertex);
    return true;
  }

  void
  AddFaces(const std::string & kind)
  {
    if (kind == "face")
    {
      m_Parsed.AddFace(m_List);
    }
    // A negative index starts the next strip.
    for (std::size_t i = 0, length = 0; kind == "tristrips" && i < m_List.size(); ++i)
    {
      if (length = m_List[i] == UINT32_MAX ? 0 : length + 1; length >= 3)
      {
        m_Parsed.AddFace({ m_List[i - 1 - length % 2], m_List[i - 2 + length % 2], m_List[i] });
      }
    }
  }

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
