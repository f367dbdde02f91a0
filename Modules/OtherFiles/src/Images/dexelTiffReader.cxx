// Opens a TIFF stack, or a folder of TIFF slices. It first lists where every plane is stored, and checks that it is
// whole. The description then says which planes make the image, and in which order.
#include "Images/dexelTiff.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"

#include <cassert>
#include <filesystem>

namespace dexel::io
{
namespace
{
using detail::Text;

std::uint16_t
CompressionOf(TIFF * tiff)
{
  return GetTag<std::uint16_t>(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
}

/** Returns a bound on the bytes of pixels that one stored byte can stand for. */
double
GetBestRatio(std::uint16_t compression)
{
  switch (compression)
  {
    case COMPRESSION_NONE:
      return 1;
    case COMPRESSION_ADOBE_DEFLATE:
    case COMPRESSION_DEFLATE:
    case COMPRESSION_LZW:
    case COMPRESSION_PACKBITS:
      // LZW packs best of these, and a code of it stands for 4096 bytes at most.
      return 4096;
    default:
      // A fax coding takes one bit for a whole row.
      return MaximumAxisLength;
  }
}

/** Throws Error unless the page's strips lie within the file, and could hold its pixels. */
void
RequireWhole(TIFF * tiff, const TiffLayout & layout, std::uint32_t depth, std::uint64_t fileSize)
{
  const std::uint16_t compression = CompressionOf(tiff);
  if (TIFFIsCODECConfigured(compression) == 0)
  {
    RefuseUnsupported(Text("its compression, number ", compression, ", is not read; save it with deflate or LZW"));
  }
  const std::uint32_t pieces = TIFFIsTiled(tiff) != 0 ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
  double              stored = 0;
  for (std::uint32_t i = 0; i < pieces; ++i)
  {
    const std::uint64_t size = TIFFGetStrileByteCount(tiff, i);
    if (size == 0)
    {
      RefuseUnsupported("it leaves out strips or tiles, as a sparse or truncated file does; save it whole");
    }
    if (size > fileSize || TIFFGetStrileOffset(tiff, i) > fileSize - size)
    {
      RefuseTruncated("a page's pixels lie beyond its end");
    }
    stored += static_cast<double>(size);
  }
  const double claimed = 1.0 * layout.width * layout.height * depth * layout.bits / 8;
  if (depth > MaximumAxisLength || stored * GetBestRatio(compression) < claimed)
  {
    RefuseTruncated("a page claims more pixels than it holds");
  }
}

/** Adds `count` uncompressed planes that follow one another under the directory of the first. ImageJ stores files of
 * over 4 GB so, and tifffile its volumes in strips. */
void
AddPlainPlanes(TIFF *                   tiff,
               TiffPlane                plane,
               std::int64_t             count,
               std::uint64_t            fileSize,
               std::vector<TiffPlane> & planes)
{
  const std::size_t bytes = plane.layout.CountBytes();
  if (CompressionOf(tiff) != COMPRESSION_NONE || TIFFIsTiled(tiff) != 0 || plane.layout.bits < 8 || bytes == 0)
  {
    RefuseUnsupported(
      Text("it claims ",
           count,
           " planes in one page, which is read only if it is plain or tiled; save a page for each slice"));
  }
  plane.offset = TIFFGetStrileOffset(tiff, 0);
  if (static_cast<std::uint64_t>(count) > (fileSize - plane.offset) / bytes)
  {
    RefuseTruncated(Text("it claims ", count, " planes, and has room for ", (fileSize - plane.offset) / bytes));
  }
  for (; count > 0; --count, plane.offset += bytes)
  {
    planes.push_back(plane);
  }
}

/** Adds the planes of the current page. */
void
AddPage(TIFF * tiff, std::size_t file, std::uint64_t fileSize, std::vector<TiffPlane> & planes)
{
  const TiffLayout layout{ GetTag<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH),
                           GetTag<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH),
                           GetTag<std::uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT),
                           GetTag<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE, 1),
                           GetTag<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL, 1) };
  TiffPlane        plane{ file, TIFFCurrentDirOffset(tiff), layout };
  const auto       depth = GetTag<std::uint32_t>(tiff, TIFFTAG_IMAGEDEPTH, 1);
  if (depth > 1 && TIFFIsTiled(tiff) == 0)
  {
    // libtiff sees the strips of the first plane only.
    RequireWhole(tiff, layout, 1, fileSize);
    AddPlainPlanes(tiff, plane, depth, fileSize, planes);
    return;
  }
  RequireWhole(tiff, layout, depth, fileSize);
  for (; plane.depth < depth; ++plane.depth)
  {
    planes.push_back(plane);
  }
}

/** Adds the planes of all pages of a file but its thumbnails. `file` is the index of `path` in the list of files. */
void
ListPlanes(const std::string & path, std::size_t file, std::vector<TiffPlane> & planes)
{
  const Tiff owner = OpenTiffFile(path);
  TIFF *     tiff = owner.get();
  const auto fileSize = std::filesystem::file_size(path);
  for (;;)
  {
    const bool isThumbnail = (GetTag<std::uint32_t>(tiff, TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0;
    if (!isThumbnail)
    {
      AddPage(tiff, file, fileSize, planes);
    }
    if (TIFFLastDirectory(tiff) != 0)
    {
      return;
    }
    if (TIFFReadDirectory(tiff) == 0)
    {
      RefuseDamaged("the list of its pages breaks off");
    }
  }
}

/** Returns the series of a description that `wanted` means, in a file of so many `planes`. */
TiffSeries
FindSeries(const std::string & description, std::int64_t planes, const std::string & wanted)
{
  const auto              all = ParseTiffDescription(description, planes);
  std::vector<SeriesName> names(all.size());
  std::transform(all.begin(), all.end(), names.begin(), [](const TiffSeries & one) {
    return SeriesName{ Text(one.name, one.name.empty() ? "(" : " (", one.planes, " planes)"), one.name };
  });
  TiffSeries series = all[ChooseSeries(names, wanted, "TIFF")];
  // Pages may have been added since a plain stack was described.
  if (all.size() == 1 && series.stack.size() <= 1 && series.moved.empty() && series.planes < planes)
  {
    series.stack.clear();
    series.planes = planes;
  }
  return series;
}

/** Returns the series that all the `planes` of a folder make as its slices. `first` is that of its first file, which
 * may describe just that file or all of them. */
TiffSeries
ToSeriesOfFolder(const TiffSeries & first, std::int64_t planes)
{
  if (first.stack.size() > 1)
  {
    RefuseUnsupported("its files hold several channels or time points; save them as one file, or give one of them");
  }
  TiffSeries series;
  series.planes = planes;
  series.spacing = first.spacing;
  series.unit = first.unit;
  series.grid = first.grid;
  return series;
}

/** Returns the planes of the series in the order in which they are read: all slices of one layer, then of the next. */
std::vector<TiffPlane>
PutInOrder(const std::vector<TiffPlane> & planes, const TiffSeries & series, const ImageHeader & header)
{
  const auto count = static_cast<std::int64_t>(planes.size());
  if (series.inSeveralFiles)
  {
    RefuseUnsupported(
      "its planes lie in several files; give their folder if each is one slice, or save them as one file");
  }
  if (series.planes > count)
  {
    RefuseTruncated(Text("it claims ", series.planes, " pages, and has ", count));
  }
  const auto             stack = StackOf(header);
  std::vector<TiffPlane> ordered(series.planes);
  for (std::int64_t place = 0, page = series.first; place < series.planes; ++place, ++page)
  {
    if (const auto moved = series.moved.find(place); moved != series.moved.end())
    {
      page = moved->second;
    }
    if (page >= count)
    {
      RefuseTruncated(Text("it names page ", page + 1, ", and has ", count));
    }
    const auto [layer, slice] = LocatePlane(stack, place);
    ordered[layer * header.grid.box.size[2] + slice] = planes[page];
  }
  return ordered;
}

/** Returns the layout that all planes share. Throws FileError if they differ, or are in colour. */
TiffLayout
RequireOneLayout(const std::vector<TiffPlane> & planes, const std::vector<std::string> & paths)
{
  assert(!planes.empty());
  const auto parts = [](const TiffLayout & l) { return std::tie(l.width, l.height, l.format, l.bits, l.samples); };
  for (const TiffPlane & plane : planes)
  {
    if (plane.layout.samples != 1)
    {
      throw FileError(paths[plane.file],
                      detail::Compose("unsupported-file", "it is a colour image; save it with one channel"));
    }
    if (parts(plane.layout) != parts(planes[0].layout))
    {
      throw FileError(paths[plane.file], "its pages differ in size or type from the first; give one stack");
    }
  }
  return planes[0].layout;
}

/** Returns the millimetres in the unit of the page's resolution tags, or nullopt if it names none. */
std::optional<double>
ReadResolutionUnit(TIFF * tiff)
{
  switch (GetTag<std::uint16_t>(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE))
  {
    case RESUNIT_INCH:
      return MillimetresIn("in");
    case RESUNIT_CENTIMETER:
      return MillimetresIn("cm");
    default:
      return std::nullopt;
  }
}

/** Sets the grid's spacing from the description, or else from the resolution tags, or else to 1 mm. Returns whether the
 * file gives it along every axis. */
bool
ReadSpacing(TIFF * tiff, const TiffSeries & series, Grid & grid)
{
  bool isComplete = true;
  for (unsigned int axis = 0; axis < grid.dimension; ++axis)
  {
    auto spacing = series.spacing[axis];
    if (!spacing && axis < 2)
    {
      const auto  unit = series.unit[axis] ? series.unit[axis] : ReadResolutionUnit(tiff);
      const float pixelsInUnit = GetTag<float>(tiff, axis == 0 ? TIFFTAG_XRESOLUTION : TIFFTAG_YRESOLUTION);
      if (unit && pixelsInUnit > 0)
      {
        spacing = *unit / pixelsInUnit;
      }
    }
    grid.spacing[axis] = spacing.value_or(1);
    isComplete = isComplete && spacing.has_value();
  }
  return isComplete;
}
} // namespace

OpenedImage
OpenTiff(const std::vector<std::string> & paths, const Selection & selection, const Context & context)
{
  std::vector<TiffPlane> planes;
  for (std::size_t file = 0; file < paths.size(); ++file)
  {
    Naming(paths[file], [&] { ListPlanes(paths[file], file, planes); });
  }
  if (planes.empty())
  {
    RefuseUnsupported("it holds only thumbnails; give the full image");
  }
  const Tiff        first = OpenTiffFile(paths[0]);
  const auto        count = static_cast<std::int64_t>(planes.size());
  const std::string description = GetTag<const char *>(first.get(), TIFFTAG_IMAGEDESCRIPTION, "");
  const bool        isFolder = paths.size() > 1;
  const TiffSeries  series = isFolder ? ToSeriesOfFolder(FindSeries(description, count, "1"), count)
                                      : FindSeries(description, count, selection.series);
  if (count == 1 && series.planes > 1 && series.moved.empty())
  {
    const TiffPlane only = planes[0];
    planes.clear();
    AddPlainPlanes(first.get(), only, series.planes, std::filesystem::file_size(paths[0]), planes);
  }

  OpenedImage   image;
  ImageHeader & header = image.header;
  Grid &        grid = header.grid;
  grid = series.grid.value_or(Grid());
  header.hasOrientation = series.grid.has_value();
  header.stack = series.stack;
  header.interleaved = false;
  for (const auto & [kind, size] : series.stack)
  {
    if (kind != 'Z')
    {
      header.layers *= size;
    }
  }
  grid.box.size[2] = series.planes / header.layers;
  grid.dimension = grid.box.size[2] == 1 ? 2 : 3;
  planes = PutInOrder(planes, series, header);
  const TiffLayout layout = RequireOneLayout(planes, paths);
  grid.box.size = { layout.width, layout.height, grid.box.size[2] };
  // Pixels of one bit are read as bytes.
  header.type = FindPixelType(TiffTypes, TiffType(layout.format, layout.bits == 1 ? 8 : layout.bits));
  const bool hasSpacing = series.grid || ReadSpacing(first.get(), series, grid);
  SettleVoxelSize(grid, hasSpacing, selection, context);
  if (grid.dimension == 2 && header.layers > 1)
  {
    detail::Note(context,
                 "pages-as-channels",
                 Text("the TIFF's ",
                      header.layers,
                      " pages are marked as channels or time points, so each is a 2-D image by itself"));
  }
  image.voxels = ReadTiffPlanes(paths, std::move(planes));
  return image;
}

} // namespace dexel::io
