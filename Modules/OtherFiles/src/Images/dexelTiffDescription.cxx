// Reads the axes and the voxel size of a TIFF stack from the description on its first page. ImageJ keeps them there as
// lines of key=value, OME as XML, and tifffile as JSON. Few values are needed, so they are found by plain searches.
#include "Images/dexelTiff.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <cmath>
#include <utility>

namespace dexel::io
{
namespace
{
using detail::Text;

/** Returns what lies between the first `before` and the next `end`, or an empty text if there is no `before`. */
std::string
FindBetween(const std::string & text, const std::string & before, char end)
{
  const auto found = text.find(before);
  if (found == std::string::npos)
  {
    return {};
  }
  const auto start = found + before.size();
  return text.substr(start, text.find(end, start) - start);
}

/** Returns the value of ImageJ's line `key=value`, or of an attribute in XML. It is empty if there is none. */
std::string
FindValue(const std::string & text, const std::string & key)
{
  for (const auto & [before, end] :
       { std::pair('\n' + key + '=', '\n'), std::pair(' ' + key + "=\"", '"'), std::pair(' ' + key + "='", '\'') })
  {
    if (std::string value = FindBetween(text, before, end); !value.empty())
    {
      return value;
    }
  }
  return {};
}

std::int64_t
FindCount(const std::string & text, const std::string & key, std::int64_t otherwise = 1)
{
  const auto count = ToNumber<std::uint32_t>(FindValue(text, key));
  return count ? *count : otherwise;
}

/** Returns, for each XML element that has the name under any prefix, the text from its start to that of the next. */
std::vector<std::string>
FindElements(const std::string & xml, const std::string & name)
{
  std::vector<std::string> elements;
  for (const std::string & tag : Split(xml, '<'))
  {
    const std::string qualified = tag.substr(0, tag.find_first_of(" />"));
    if (qualified.substr(qualified.find(':') + 1) == name)
    {
      elements.emplace_back();
    }
    if (!elements.empty())
    {
      elements.back() += '<' + tag;
    }
  }
  return elements;
}

/** Sets the stack of a series and its number of planes. Channel and time axes of length one are dropped. */
void
SetStack(TiffSeries & series, const std::vector<StackAxis> & axes)
{
  series.planes = 1;
  for (const StackAxis & axis : axes)
  {
    if (axis.size < 1 || axis.size > INT32_MAX / series.planes)
    {
      RefuseMalformed(
        Text("its description gives the impossible length ", axis.size, " to an axis; export the file again"));
    }
    series.planes *= axis.size;
    if (axis.kind == 'Z' || axis.size > 1)
    {
      series.stack.push_back(axis);
    }
  }
}

/** A description of no known kind comes here too, and gives a series that says nothing. */
TiffSeries
ParseImageJ(const std::string & text)
{
  TiffSeries series;
  SetStack(
    series,
    { { 'C', FindCount(text, "channels") }, { 'Z', FindCount(text, "slices") }, { 'T', FindCount(text, "frames") } });
  // ImageJ itself takes the pages as slices where the counts disagree.
  const std::int64_t images = FindCount(text, "images", series.planes);
  if (images != series.planes || series.stack.size() == 1)
  {
    series.stack.clear();
    series.planes = images;
  }
  const auto findUnit = [&](const char * key) {
    const std::string own = FindValue(text, key);
    return MillimetresIn(own.empty() ? FindValue(text, "unit") : own);
  };
  series.unit = { findUnit("unit"), findUnit("yunit") };
  if (const auto unitOfZ = findUnit("zunit"))
  {
    // ImageJ leaves out a spacing of 1.
    series.spacing[2] = std::abs(ToNumber<double>(FindValue(text, "spacing")).value_or(1)) * *unitOfZ;
  }
  return series;
}

/** Parses one Image element. `uuid` is that of the file, and `first` is the plane at which the image starts unless it
 * says otherwise. */
TiffSeries
ParseOmeImage(const std::string & image, const std::string & uuid, std::int64_t first)
{
  TiffSeries series;
  series.name = FindValue(image.substr(0, image.find('>')), "Name");

  // The order is XY and then Z, C and T in any sequence.
  const std::string given = FindValue(image, "DimensionOrder");
  const bool        isValid = given.size() == 5 && std::is_permutation(given.begin() + 2, given.end(), "ZCT");
  const std::string order = isValid ? given.substr(2) : "ZCT";

  std::vector<StackAxis> axes;
  for (const char kind : order)
  {
    axes.push_back({ kind, FindCount(image, Text("Size", kind)) });
  }
  SetStack(series, axes);

  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const std::string key = Text("PhysicalSize", "XYZ"[axis]);
    if (const auto size = ToNumber<double>(FindValue(image, key)))
    {
      constexpr double micrometre = 1e-3;
      series.spacing[axis] = *size * MillimetresIn(FindValue(image, key + "Unit")).value_or(micrometre);
    }
  }

  // Each TiffData element ties a plane of the stack to a page, which OME calls an IFD, and may name another file.
  series.first = first;
  for (const std::string & element : FindElements(image, "TiffData"))
  {
    std::int64_t plane = 0;
    for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis)
    {
      plane = plane * axis->size + std::min(FindCount(element, Text("First", axis->kind), 0), axis->size - 1);
    }
    series.moved[plane] = FindCount(element, "IFD", 0);
    const std::string file = FindBetween(element, ">urn:uuid:", '<');
    if (!file.empty() && !uuid.empty() && "urn:uuid:" + file != uuid)
    {
      series.inSeveralFiles = true;
    }
  }
  return series;
}

std::vector<TiffSeries>
ParseOme(std::string xml)
{
  const auto isOtherSpace = [](char c) { return c == '\n' || c == '\r' || c == '\t'; };
  std::replace_if(xml.begin(), xml.end(), isOtherSpace, ' ');
  auto images = FindElements(xml, "Image");
  if (images.empty())
  {
    images.push_back(xml);
  }
  const std::string       uuid = FindValue(xml, "UUID");
  std::vector<TiffSeries> all;
  std::int64_t            first = 0;
  for (const std::string & image : images)
  {
    all.push_back(ParseOmeImage(image, uuid, first));
    first += all.back().planes;
  }
  return all;
}

/** Returns the axes beyond rows and columns, fastest first, from tifffile's {"shape": [2, 9, 12, 15], "axes": "CZYX"}.
 * Axes without a known name become slices, then channels, then time points. */
std::vector<StackAxis>
ParseShapeAxes(std::string json)
{
  constexpr char unnamed = 'Q';
  json.erase(std::remove(json.begin(), json.end(), ' '), json.end());
  const auto  sizes = Split(FindBetween(json, "\"shape\":[", ']'), ',');
  std::string names = FindBetween(json, "\"axes\":\"", '"');
  names.resize(sizes.size(), unnamed);

  // Rows and columns lie within a page. So does a last axis of length one, which counts the samples of a pixel.
  const bool             hasSampleAxis = sizes.size() > 2 && sizes.back() == "1" && names.back() != 'X';
  const std::size_t      axesInPage = std::min<std::size_t>(hasSampleAxis ? 3 : 2, sizes.size());
  std::vector<StackAxis> axes;
  std::string            unusedKinds = "ZCT";
  for (std::size_t i = sizes.size() - axesInPage; i-- > 0;)
  {
    const auto size = ToNumber<std::uint32_t>(sizes[i]).value_or(1);
    if (size == 1)
    {
      continue;
    }
    axes.push_back({ unnamed, size });
    if (const auto at = unusedKinds.find(names[i]); at != std::string::npos)
    {
      axes.back().kind = names[i];
      unusedKinds.erase(at, 1);
    }
  }
  for (StackAxis & axis : axes)
  {
    if (axis.kind != unnamed)
    {
      continue;
    }
    if (unusedKinds.empty())
    {
      RefuseUnsupported("it has more than five axes; save a part of it");
    }
    axis.kind = unusedKinds[0];
    unusedKinds.erase(0, 1);
  }
  if (unusedKinds.find('Z') != std::string::npos)
  {
    axes.insert(axes.begin(), { 'Z', 1 });
  }
  return axes;
}

/** tifffile describes one array. Further arrays that were appended to the file are series of that shape, unless each is
 * a single plane, in which case they are the slices of one. */
std::vector<TiffSeries>
ParseShape(const std::string & json, std::int64_t planes)
{
  TiffSeries series;
  SetStack(series, ParseShapeAxes(json));
  if (series.planes == 1)
  {
    return { TiffSeries() };
  }
  std::vector<TiffSeries> all;
  do
  {
    all.push_back(series);
    series.first += series.planes;
  } while (series.first + series.planes <= planes);
  return all;
}

/** Returns the grid of our own entry, or nullopt if the description has none. */
std::optional<Grid>
ParseOwnGrid(const std::string & description)
{
  Grid             grid;
  const std::array vectors{ &grid.spacing, &grid.origin, &grid.axes[0], &grid.axes[1], &grid.axes[2] };
  const auto       numbers = ToNumbers<double>(FindValue(description, TiffGridKey));
  if (numbers.size() != 3 * vectors.size())
  {
    return std::nullopt;
  }
  for (std::size_t i = 0; i < vectors.size(); ++i)
  {
    std::copy_n(&numbers[3 * i], 3, vectors[i]->begin());
  }
  return grid;
}
} // namespace

std::vector<TiffSeries>
ParseTiffDescription(const std::string & description, std::int64_t planes)
{
  std::vector<TiffSeries> all;
  if (description.find("<OME") != std::string::npos || description.find(":OME") != std::string::npos)
  {
    all = ParseOme(description);
  }
  else if (StartsWith(description, "{\""))
  {
    all = ParseShape(description, planes);
  }
  else
  {
    all = { ParseImageJ(description) };
  }
  all[0].grid = ParseOwnGrid(description);
  return all;
}

} // namespace dexel::io
