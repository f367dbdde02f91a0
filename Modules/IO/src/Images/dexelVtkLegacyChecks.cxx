// The damage in a legacy VTK file that VTK's readers would crash on, hang on or misread.
#include "Images/dexelFormats.h"
#include "Images/dexelVtkReading.h"

namespace dexel::io
{
namespace
{
constexpr std::string_view CellSections = "vertices lines polygons triangle_strips cells";

/** A field's array has a name, two counts and a type. This is its line without the name. */
bool
IsFieldArray(std::string_view line)
{
  static const auto starts = Split("bit char double float int long short signed string unsigned utf8 variant vtk", ' ');
  if (!ToNumber<double>(TakeWord(line)) || !ToNumber<double>(TakeWord(line)))
  {
    return false;
  }
  const std::string type = ToLower(TakeWord(line));
  return std::any_of(
    starts.begin(), starts.end(), [&](const std::string & start) { return type.rfind(start, 0) == 0; });
}

/** Each has its length first, big-endian, whose two highest bits say how wide that is. */
void
RequireBinaryStrings(std::string_view bytes, double count)
{
  for (std::uint64_t i = 0; static_cast<double>(i) < count; ++i)
  {
    const auto        first = static_cast<unsigned char>(bytes.empty() ? 0 : bytes[0]);
    const std::size_t width = 8U >> (first >> 6);
    std::uint64_t     length = first & 63U;
    for (std::size_t at = 1; at < std::min(width, bytes.size()); ++at)
    {
      length = length << 8 | static_cast<unsigned char>(bytes[at]);
    }
    if (width + length > bytes.size())
    {
      RefuseDamaged("a string is longer than the rest of it");
    }
    bytes.remove_prefix(width + length);
  }
}

/** As VTK takes it, which is 0 where it is damaged. */
int
FindMajorVersion(const std::string & path)
{
  const StopAtFault     stop;
  vtkNew<vtkDataReader> reader;
  const char * const    name = path.c_str();
  return reader->OpenVTKFile(name) != 0 && reader->ReadHeader(name) != 0 ? reader->GetFileMajorVersion() : 0;
}

/** `list` starts with its two counts. Without offsets, each cell starts with its number of points. */
double
CountCells(std::string_view list, bool isText, bool hasOffsets)
{
  const auto claimed = ToNumber<double>(TakeWord(list));
  const auto size = ToNumber<std::uint64_t>(TakeWord(list));
  if (!isText)
  {
    TakeLine(list);
  }
  if (claimed && (!size || *claimed < 0))
  {
    RefuseDamaged("a list of cells has no length");
  }
  if (!claimed || hasOffsets)
  {
    return claimed.value_or(1) - 1;
  }
  double cells = 0;
  for (std::uint64_t i = 0, nextCell = 0; i < *size; ++i)
  {
    const std::string_view item = isText ? TakeWord(list) : list.substr(std::min<std::uint64_t>(4 * i, list.size()), 4);
    if (item.size() < (isText ? 1U : 4U))
    {
      RefuseDamaged("its list of cells ends early");
    }
    if (i == nextCell)
    {
      const std::uint64_t points =
        isText ? ToNumber<std::uint64_t>(item).value_or(*size) : Peek<std::uint32_t>(item, 0, !NativeIsBigEndian);
      if (points >= *size - i)
      {
        RefuseDamaged("a cell has more points than its list has room for");
      }
      nextCell += points + 1;
      ++cells;
    }
  }
  return cells;
}
} // namespace

void
RequireLegacyCounts(std::string_view bytes)
{
  constexpr std::string_view counted = "cell_data cell_types dimensions point_data points";
  constexpr std::string_view named = "color_scalars field lookup_table scalars texture_coordinates";
  const double               bits = 8.0 * static_cast<double>(bytes.size());
  // The title may say anything.
  TakeLine(bytes);
  TakeLine(bytes);
  const bool isBinary = ToLower(TakeWord(bytes)) == "binary";
  while (!bytes.empty())
  {
    std::string_view  line = TakeLine(bytes).substr(0, 256);
    const std::string key = ToLower(TakeWord(line));
    if (ToNumber<double>(key))
    {
      continue;
    }
    const bool isArray = IsFieldArray(line);
    const bool hasTwo = isArray || IsOneOf(key, CellSections) || key == "scalars";
    if (!isArray && IsOneOf(key, named))
    {
      TakeWord(line);
    }
    else if (!hasTwo && !IsOneOf(key, counted))
    {
      continue;
    }
    double values = 1;
    // Values may follow the count of points on its line.
    for (int words = hasTwo ? 2 : key == "dimensions" ? 3 : 1; words > 0; --words)
    {
      const double count = ToNumber<double>(TakeWord(line)).value_or(0);
      values *= count;
      if (!(count >= 0 && count <= bits))
      {
        RefuseDamaged("it promises more " + (isArray ? "values" : key) + " than it has room for");
      }
    }
    if (isArray && isBinary && ToLower(TakeWord(line)).find("string") != std::string::npos)
    {
      RequireBinaryStrings(bytes, values);
    }
  }
}

void
RequireLegacyCells(const std::string & path, std::string_view body, bool isText)
{
  const std::string lower = ToLower(body);
  const auto        findSections = [&](std::string_view name) {
    std::vector<std::string_view> sections;
    for (auto at = lower.find(name); at != std::string::npos; at = lower.find(name, at + 1))
    {
      std::string_view section = body.substr(at);
      TakeWord(section);
      // VTK knows a section by the start of a word. An array may have such a name too.
      if (std::string_view rest = section; at > 0 && lower[at - 1] <= ' ' && !IsFieldArray(TakeLine(rest)))
      {
        sections.push_back(section);
      }
    }
    return sections;
  };
  auto         typeLists = findSections("cell_types");
  const double types = typeLists.empty() ? 0 : ToNumber<double>(TakeWord(typeLists[0])).value_or(0);
  const bool   hasOffsets = FindMajorVersion(path) >= 5;
  for (const std::string & name : Split(CellSections, ' '))
  {
    for (std::string_view list : findSections(name))
    {
      const double cells = CountCells(list, isText, hasOffsets);
      // Only a grid's reader goes by the count of cells.
      if (name == "cells" && !hasOffsets && ToNumber<double>(TakeWord(list)).value_or(0) != cells)
      {
        RefuseDamaged("its count of cells differs from their list");
      }
      if (name == "cells" && cells > types)
      {
        RefuseDamaged("it has fewer cell types than cells");
      }
    }
  }
}

} // namespace dexel::io
