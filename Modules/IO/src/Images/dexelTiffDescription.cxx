// The axes and voxel size of a TIFF stack, which ImageJ, OME and tifffile each keep their own way in its description.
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

/** TIFF has no place for the origin and axes, so they go in an entry of our own. */
const std::string OwnKey = "dexel_lps";

std::string
Between(const std::string & text, const std::string & before, char end)
{
  const auto found = text.find(before);
  const auto start = found + before.size();
  return found == std::string::npos ? "" : text.substr(start, text.find(end, start) - start);
}

/** The value of ImageJ's line `key=value`, or of an attribute in XML. */
std::string
Described(const std::string & text, const std::string & key)
{
  for (const auto & [before, end] :
       { std::pair('\n' + key + '=', '\n'), std::pair(' ' + key + "=\"", '"'), std::pair(' ' + key + "='", '\'') })
  {
    if (std::string value = Between(text, before, end); !value.empty())
    {
      return value;
    }
  }
  return {};
}

std::int64_t
Count(const std::string & text, const std::string & key, std::int64_t otherwise = 1)
{
  return ToNumber<std::uint32_t>(Described(text, key)).value_or(otherwise);
}

/** For each XML element of the name, with any prefix: the text from its start to that of the next. */
std::vector<std::string>
Elements(const std::string & xml, const std::string & name)
{
  std::vector<std::string> elements;
  for (const std::string & tag : Split(xml, '<'))
  {
    const std::string qualified = tag.substr(0, tag.find_first_of(" />"));
    elements.resize(elements.size() + (qualified.substr(qualified.find(':') + 1) == name ? 1 : 0));
    if (!elements.empty())
    {
      elements.back() += '<' + tag;
    }
  }
  return elements;
}

/** Also counts the planes, and drops the channel and time axes of length one. */
void
SetStack(TiffSeries & series, const std::vector<StackAxis> & axes)
{
  series.planes = 1;
  for (const StackAxis & axis : axes)
  {
    if (axis.size < 1 || axis.size > INT32_MAX / series.planes)
    {
      throw Error(
        Text("its description gives the impossible length ", axis.size, " to an axis; export the file again"));
    }
    series.planes *= axis.size;
    series.stack.insert(series.stack.end(), axis.kind == 'Z' || axis.size > 1 ? 1 : 0, axis);
  }
}

TiffSeries
ParseImageJ(const std::string & text)
{
  TiffSeries series;
  SetStack(series,
           { { 'C', Count(text, "channels") }, { 'Z', Count(text, "slices") }, { 'T', Count(text, "frames") } });
  // ImageJ itself takes the pages as slices where the counts disagree.
  if (const std::int64_t images = Count(text, "images", series.planes);
      images != series.planes || series.stack.size() == 1)
  {
    series.stack.clear();
    series.planes = images;
  }
  const auto unit = [&](const char * key) {
    return MillimetresIn(Described(text, Described(text, key).empty() ? "unit" : key));
  };
  series.unit = { unit("unit"), unit("yunit") };
  if (const auto depth = unit("zunit"))
  {
    // ImageJ leaves out a spacing of 1.
    series.spacing[2] = std::abs(ToNumber<double>(Described(text, "spacing")).value_or(1)) * *depth;
  }
  return series;
}

TiffSeries
ParseOmeImage(const std::string & image, const std::string & uuid, std::int64_t first)
{
  TiffSeries series;
  series.name = Described(image.substr(0, image.find('>')), "Name");
  const std::string given = Described(image, "DimensionOrder");
  const std::string order =
    given.size() == 5 && std::is_permutation(given.begin() + 2, given.end(), "ZCT") ? given.substr(2) : "ZCT";
  std::vector<StackAxis> axes;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    axes.push_back({ order[axis], Count(image, Text("Size", order[axis])) });
    const std::string key = Text("PhysicalSize", "XYZ"[axis]);
    if (const auto size = ToNumber<double>(Described(image, key)))
    {
      series.spacing[axis] = *size * MillimetresIn(Described(image, key + "Unit")).value_or(1e-3);
    }
  }
  SetStack(series, axes);

  series.first = first;
  for (const std::string & element : Elements(image, "TiffData"))
  {
    std::int64_t place = 0;
    for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis)
    {
      place = place * axis->size + std::min(Count(element, Text("First", axis->kind), 0), axis->size - 1);
    }
    series.moved[place] = Count(element, "IFD", 0);
    const std::string file = Between(element, ">urn:uuid:", '<');
    series.inSeveralFiles = series.inSeveralFiles || (!file.empty() && !uuid.empty() && "urn:uuid:" + file != uuid);
  }
  return series;
}

std::vector<TiffSeries>
ParseOme(std::string xml)
{
  std::replace_if(
    xml.begin(), xml.end(), [](char c) { return c == '\n' || c == '\r' || c == '\t'; }, ' ');
  const auto              images = Elements(xml, "Image");
  const std::string       uuid = Described(xml, "UUID");
  std::vector<TiffSeries> all;
  for (const std::string & image : images.empty() ? std::vector{ xml } : images)
  {
    all.push_back(ParseOmeImage(image, uuid, all.empty() ? 0 : all.back().first + all.back().planes));
  }
  return all;
}

/** {"shape": [2, 9, 12, 15], "axes": "CZYX"}. Axes without a known name are slices, then channels, then time. */
std::vector<TiffSeries>
ParseShape(const std::string & json, std::int64_t planes)
{
  std::string compact = json;
  compact.erase(std::remove(compact.begin(), compact.end(), ' '), compact.end());
  auto        sizes = Split(Between(compact, "\"shape\":[", ']'), ',');
  std::string names = Between(compact, "\"axes\":\"", '"');
  names.resize(sizes.size(), 'Q');
  // A last axis of one sample is no axis of the pages.
  const std::size_t      inPage = sizes.size() > 2 && sizes.back() == "1" && names.back() != 'X' ? 3 : 2;
  std::vector<StackAxis> axes;
  std::string            unused = "ZCT";
  for (std::size_t i = sizes.size(); i-- > 0;)
  {
    if (const auto size = ToNumber<std::uint32_t>(sizes[i]).value_or(1); i + inPage < sizes.size() && size != 1)
    {
      const auto at = unused.find(names[i]);
      axes.push_back({ at == std::string::npos ? 'Q' : names[i], size });
      unused.erase(std::min(at, unused.size()), 1);
    }
  }
  for (StackAxis & axis : axes)
  {
    if (axis.kind == 'Q' && unused.empty())
    {
      throw Error("it has more than five axes; save a part of it");
    }
    axis.kind = axis.kind == 'Q' ? std::exchange(unused, unused.substr(1))[0] : axis.kind;
  }
  axes.insert(axes.begin(), unused.find('Z') == std::string::npos ? 0 : 1, { 'Z', 1 });

  TiffSeries series;
  SetStack(series, axes);
  // Arrays that were appended to a file are series, unless each is one slice.
  std::vector<TiffSeries> all{ series.planes > 1 ? series : TiffSeries() };
  while (series.planes > 1 && (series.first += series.planes) + series.planes <= planes)
  {
    all.push_back(series);
  }
  return all;
}

std::optional<Grid>
ParseOwnGrid(const std::string & description)
{
  const auto numbers = ToNumbers<double>(Described(description, OwnKey));
  if (numbers.size() != 15)
  {
    return std::nullopt;
  }
  Grid grid;
  auto next = numbers.begin();
  for (Vector * vector : { &grid.spacing, &grid.origin, &grid.axes[0], &grid.axes[1], &grid.axes[2] })
  {
    std::copy_n(next, 3, vector->begin());
    next += 3;
  }
  return grid;
}

std::string
DescribeAsOme(const ImageHeader &          header,
              std::string                  order,
              std::map<char, std::int64_t> sizes,
              const std::string &          own)
{
  const auto attribute = [](const std::string & key, const auto & value) { return Text(' ', key, "=\"", value, '"'); };
  std::copy_if("ZCT", &"ZCT"[3], std::back_inserter(order), [given = order](char kind) {
    return given.find(kind) == std::string::npos;
  });
  const char * type = header.type == PixelType::Float32   ? "float"
                      : header.type == PixelType::Float64 ? "double"
                                                          : NameOf(header.type);
  std::string  pixels = attribute("DimensionOrder", "XY" + order) + attribute("Type", type);
  sizes['X'] = header.grid.box.size[0];
  sizes['Y'] = header.grid.box.size[1];
  for (const auto & [kind, size] : sizes)
  {
    pixels += attribute(Text("Size", kind), size);
  }
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    pixels += attribute(Text("PhysicalSize", "XYZ"[axis]), Exact(1000 * header.grid.spacing[axis]));
  }
  return R"(<?xml version="1.0" encoding="UTF-8"?><!--)" + attribute(OwnKey, own) +
         R"( --><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06"><Image ID="Image:0"><Pixels ID="Pixels:0")" +
         pixels + "><TiffData/></Pixels></Image></OME>";
}
} // namespace

std::vector<TiffSeries>
ParseTiffDescription(const std::string & description, std::int64_t planes)
{
  const bool ome = description.find("<OME") != std::string::npos || description.find(":OME") != std::string::npos;
  auto       all = ome                                ? ParseOme(description)
                   : description.rfind("{\"", 0) == 0 ? ParseShape(description, planes)
                                                      : std::vector{ ParseImageJ(description) };
  all[0].grid = ParseOwnGrid(description);
  return all;
}

std::string
DescribeTiff(const ImageHeader & header)
{
  const Grid &             grid = header.grid;
  std::vector<std::string> own;
  for (const Vector & vector : { grid.spacing, FirstPoint(grid), grid.axes[0], grid.axes[1], grid.axes[2] })
  {
    own.push_back(Join(vector, " "));
  }
  std::string                  order;
  std::map<char, std::int64_t> sizes{ { 'C', 1 }, { 'Z', 1 }, { 'T', 1 } };
  for (const auto & [kind, size] : StackOf(header))
  {
    order.append(size > 1 ? 1 : 0, kind);
    sizes[kind] = size;
  }
  // ImageJ knows one order of pages only.
  const std::string_view known = "CZT";
  if (!std::is_sorted(order.begin(), order.end(), [&](char a, char b) { return known.find(a) < known.find(b); }))
  {
    return DescribeAsOme(header, order, sizes, Join(own, " "));
  }
  std::string text = Text("ImageJ=1.11a\nimages=", header.layers * sizes['Z'], "\nslices=", sizes['Z'], '\n');
  text += header.layers > 1 ? Text("channels=", sizes['C'], "\nframes=", sizes['T'], "\nhyperstack=true\n") : "";
  return text + "unit=cm\nspacing=" + Exact(grid.spacing[2] / 10) + '\n' + OwnKey + '=' + Join(own, " ") + '\n';
}

} // namespace dexel::io
