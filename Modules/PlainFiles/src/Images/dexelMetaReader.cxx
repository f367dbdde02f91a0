// Reads MetaImage, as .mha or .mhd. Where a header has several names for one thing, the one that ITK heeds counts.
#include "Images/dexelDataFiles.h"
#include "Images/dexelMetaFields.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <cmath>
#include <filesystem>

namespace dexel::io
{
namespace
{

/** Returns the value of the last of these keys that the header has, or else `otherwise`. */
std::string
GetValue(const MetaFields & meta, std::string_view keys, std::string otherwise = {})
{
  while (!keys.empty())
  {
    if (const auto found = meta.standard.find(std::string(TakeWord(keys))); found != meta.standard.end())
    {
      otherwise = found->second;
    }
  }
  return otherwise;
}

bool
GetFlag(const MetaFields & meta, std::string_view keys, bool otherwise)
{
  const std::string value = GetValue(meta, keys);
  return value.empty() ? otherwise : value.find_first_of("Tt1Yy") == 0;
}

/** Returns a number of the header as a count or a size. Throws Error, naming its `key`, unless it is whole. */
std::int64_t
ToWhole(std::string_view word, const char * key)
{
  constexpr double largest = 1e15;
  const double     number = ToNumber<double>(word).value_or(NAN);
  if (number != std::round(number))
  {
    RefuseMalformed(detail::Text("its ", key, " cannot be ", Quote(word), "; give a whole number"));
  }
  return static_cast<std::int64_t>(std::clamp(number, -largest, largest));
}

std::int64_t
GetWhole(const MetaFields & meta, const char * key, const char * otherwise)
{
  const std::string value = GetValue(meta, key, otherwise);
  std::string_view  rest = value;
  return ToWhole(TakeWord(rest), key);
}

std::vector<std::int64_t>
GetSizes(const MetaFields & meta)
{
  std::vector<std::int64_t> sizes;
  for (const std::string & word : Split(GetValue(meta, "DimSize"), ' '))
  {
    sizes.push_back(ToWhole(word, "DimSize"));
  }
  return sizes;
}

PixelType
ReadPixelType(const MetaFields & meta)
{
  const std::string name = GetValue(meta, "ElementType");
  // The format's long has 32 bits on every platform.
  if (name == "MET_LONG" || name == "MET_ULONG")
  {
    return name == "MET_LONG" ? PixelType::Int32 : PixelType::UInt32;
  }
  if (std::find(MetaTypes.begin(), MetaTypes.end(), name) == MetaTypes.end())
  {
    RefuseMalformed("its ElementType is unknown; give one such as MET_UCHAR, MET_SHORT, MET_USHORT or MET_FLOAT");
  }
  return FindPixelType(MetaTypes, std::string_view(name));
}

ImageHeader
Describe(const MetaFields & meta)
{
  ImageHeader header;
  header.type = ReadPixelType(meta);
  header.layers = GetWhole(meta, "ElementNumberOfChannels", "1");
  header.fields = meta.free;

  // Each of these is empty, or has all its numbers.
  const auto spacings = ToNumbers<double>(GetValue(meta, "ElementSize ElementSpacing"));
  const auto origin = ToNumbers<double>(GetValue(meta, MetaOriginKeys));
  const auto matrix = ToNumbers<double>(GetValue(meta, MetaMatrixKeys));
  header.hasOrientation = !matrix.empty();

  Grid &            grid = header.grid;
  const auto        sizes = GetSizes(meta);
  const std::size_t axes = sizes.size();
  const std::size_t spatialAxes = std::min<std::size_t>(axes, 3);
  const double      unit = MillimetresIn(GetValue(meta, "DistanceUnits")).value_or(1);
  for (std::size_t axis = 0; axis < spatialAxes; ++axis)
  {
    // A negative spacing reverses its axis.
    const double spacing = (spacings.empty() ? 1 : spacings[axis]) * unit;
    const double sign = spacing < 0 ? -1 : 1;
    Vector       direction{ 0, 0, 0 };
    for (std::size_t i = 0; i < spatialAxes; ++i)
    {
      direction[i] = sign * (matrix.empty() ? grid.axes[axis][i] : matrix[axis * axes + i]);
    }
    SetStep(grid, axis, direction);
    grid.spacing[axis] = std::abs(spacing);
    grid.box.size[axis] = sizes[axis];
    grid.origin[axis] = origin.empty() ? 0 : origin[axis] * unit;
  }
  for (std::size_t axis = spatialAxes; axis < axes; ++axis)
  {
    if (sizes[axis] == 1)
    {
      continue;
    }
    if (header.layers != 1)
    {
      RefuseUnsupported("it has more than four axes; save one volume of it");
    }
    header.layers = sizes[axis];
    header.interleaved = false;
  }
  if (axes == 2)
  {
    MakeFlat(grid);
  }
  return header;
}

/** Returns how many data files there are, if each holds the first `axesInFile` axes, or by default all but the last. */
std::int64_t
CountDataFiles(const MetaFields & meta, std::optional<std::size_t> axesInFile = {})
{
  const auto   sizes = GetSizes(meta);
  std::int64_t count = 1;
  for (std::size_t axis = std::max<std::size_t>(axesInFile.value_or(sizes.size() - 1), 1); axis < sizes.size(); ++axis)
  {
    count *= sizes[axis];
  }
  return count;
}

/** Returns the `count` data files that are named on the lines after the header. */
std::vector<std::string>
ReadFileList(const std::string & path, std::int64_t headerLength, std::int64_t count)
{
  const std::string        whole = ReadWholeFile(path);
  std::string_view         rest = std::string_view(whole).substr(headerLength);
  std::vector<std::string> paths;
  for (std::int64_t i = 0; i < count; ++i)
  {
    const std::string_view name = TakeFullLine(rest);
    if (name.empty())
    {
      RefuseTruncated("its list of files ends early");
    }
    paths.push_back(Beside(path, name));
  }
  return paths;
}

/** Returns the files that ElementDataFile stands for. It is one name, or "LIST", or a pattern such as
 * "s%03d.raw 1 40 1". The numbers of a pattern are the first, the last and the step, and may be left out from the end.
 */
std::vector<std::string>
ListDataFiles(const std::string & path, const MetaFields & meta)
{
  const std::string given = GetValue(meta, "ElementDataFile");
  auto              words = Split(given, ' ');
  if (words[0] == "LIST")
  {
    // "LIST 2D" says how many axes each file holds.
    return ReadFileList(path, meta.length, CountDataFiles(meta, ToNumber<std::size_t>(words.back().substr(0, 1))));
  }
  std::error_code missing;
  if (given.find('%') == std::string::npos || std::filesystem::exists(Beside(path, given), missing))
  {
    return { Beside(path, given) };
  }
  std::vector<std::int64_t> numbers;
  while (words.size() > 1 && numbers.size() < 3 && ToNumber<int>(words.back()))
  {
    numbers.insert(numbers.begin(), *ToNumber<int>(words.back()));
    words.pop_back();
  }
  const std::int64_t first = numbers.empty() ? 1 : numbers[0];
  const std::int64_t step = numbers.size() == 3 ? numbers[2] : 1;
  return ExpandFilePattern(path, Join(words, " "), first, step, CountDataFiles(meta));
}

DataFiles
FindData(const std::string & path, const MetaFields & meta)
{
  DataFiles files;
  if (ToLower(GetValue(meta, "ElementDataFile")) == "local")
  {
    files.paths = { path };
    files.start = meta.length;
  }
  else
  {
    files.paths = ListDataFiles(path, meta);
  }
  const bool         isCompressed = GetFlag(meta, "CompressedData", false);
  const std::int64_t headerSize = GetWhole(meta, "HeaderSize", "0");
  if (headerSize > 0)
  {
    files.start = headerSize;
  }
  files.atEnd = headerSize == -1 && !isCompressed;
  files.notation = isCompressed || GetFlag(meta, "BinaryData", true) ? Notation::Binary : Notation::Decimal;
  files.compression = isCompressed ? Compression::Deflate : Compression::None;
  files.bigEndian = GetFlag(meta, "ElementByteOrderMSB BinaryDataByteOrderMSB", NativeIsBigEndian);
  return files;
}
} // namespace

OpenedImage
OpenMetaImage(const std::string & path, const Selection &, const Context & context)
{
  const MetaFields meta = ReadMetaFields(path, context);
  OpenedImage      image{ Describe(meta), nullptr };
  // This refuses a size beyond the limits before its data files are counted.
  CountBytes(image.header);
  image.voxels = OpenDataFiles(FindData(path, meta), image.header, context);
  return image;
}

} // namespace dexel::io
