// Finds the damage in a legacy VTK file that VTK's readers would crash on, hang on or misread. Such a file is a row of
// sections, each a line with a keyword and counts, followed by values as text or in binary. The checks do not parse the
// whole file. They look for such lines, and compare the counts with what follows.
#include "Images/dexelStoredValues.h"
#include "Images/dexelVtkReading.h"

namespace dexel::io
{
namespace
{
/** The keywords of the sections that list cells. */
constexpr std::string_view CellSections = "vertices lines polygons triangle_strips cells";

/** An array of a field has no keyword. Its line has a name, two counts and a type. Returns whether `line` is the part
 * of such a line after the name. */
bool
IsFieldArray(std::string_view line)
{
  static const auto starts = Split("bit char double float int long short signed string unsigned utf8 variant vtk", ' ');
  if (!ToNumber<double>(TakeWord(line)) || !ToNumber<double>(TakeWord(line)))
  {
    return false;
  }
  const std::string type = ToLower(TakeWord(line));
  return std::any_of(starts.begin(), starts.end(), [&](const std::string & start) { return StartsWith(type, start); });
}

/** Throws Error unless `bytes` starts with `count` whole strings. Each has its length first, in big-endian order. The
 * two highest bits of that say whether it takes 8, 4, 2 or 1 bytes. */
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

/** Returns the major version of the file as VTK takes it, or 0 if its header is damaged. */
int
FindMajorVersion(const std::string & path)
{
  const StopAtFault     stop;
  vtkNew<vtkDataReader> reader;
  const char * const    name = path.c_str();
  return reader->OpenVTKFile(name) != 0 && reader->ReadHeader(name) != 0 ? reader->GetFileMajorVersion() : 0;
}

/** Returns the number of cells in a list, which starts with its two counts. Throws Error if the list is short.
 *
 * From version 5 on, a list `hasOffsets`, and the first count is of those: one more than there are cells. Before that,
 * the second count is of all its numbers, and each cell starts with its number of points. */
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
  if (!claimed)
  {
    // The keyword was a word of something else.
    return 0;
  }
  if (hasOffsets)
  {
    return *claimed - 1;
  }
  constexpr std::size_t width = sizeof(std::uint32_t);
  double                cells = 0;
  for (std::uint64_t i = 0, nextCell = 0; i < *size; ++i)
  {
    const std::string_view item =
      isText ? TakeWord(list) : list.substr(std::min<std::uint64_t>(width * i, list.size()), width);
    if (item.size() < (isText ? 1 : width))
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

/** Returns how many counts the line of a section has, or 0 if `key` starts no section that has any. Where the section's
 * name comes before its counts, that is taken off `line`. */
int
SkipToCounts(const std::string & key, std::string_view & line)
{
  if (IsOneOf(key, "color_scalars field lookup_table scalars texture_coordinates"))
  {
    TakeWord(line);
    // The count of scalars comes after their type, which is read as a count of zero.
    return key == "scalars" ? 2 : 1;
  }
  if (IsOneOf(key, CellSections))
  {
    return 2;
  }
  if (key == "dimensions")
  {
    return 3;
  }
  return IsOneOf(key, "cell_data cell_types point_data points") ? 1 : 0;
}
} // namespace

void
RequireLegacyCounts(std::string_view bytes)
{
  // VTK reads no more of a line than this.
  constexpr std::size_t longestLine = 256;
  // The smallest value takes one bit.
  const double mostValues = 8.0 * static_cast<double>(bytes.size());

  // The first two lines are the version and a title, which may say anything.
  TakeLine(bytes);
  TakeLine(bytes);
  const bool isBinary = ToLower(TakeWord(bytes)) == "binary";
  while (!bytes.empty())
  {
    std::string_view  line = TakeLine(bytes).substr(0, longestLine);
    const std::string key = ToLower(TakeWord(line));
    if (ToNumber<double>(key))
    {
      continue;
    }
    // Only so many words are counts, since values may follow them on the same line.
    const bool isArray = IsFieldArray(line);
    const int  counts = isArray ? 2 : SkipToCounts(key, line);
    double     values = 1;
    for (int i = 0; i < counts; ++i)
    {
      const double count = ToNumber<double>(TakeWord(line)).value_or(0);
      if (!(count >= 0 && count <= mostValues))
      {
        RefuseDamaged("it promises more " + (isArray ? "values" : key) + " than it has room for");
      }
      values *= count;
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
  // This gives, for each section of the name, all that follows its keyword.
  const auto findSections = [&](std::string_view name) {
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
      // Only an unstructured grid has a section named "cells", and only its reader goes by the first count.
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
