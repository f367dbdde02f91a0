// TIFF stacks and folders of slices, and the order of their planes.
#include "Images/dexelTiff.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"

#include <filesystem>

namespace dexel::io
{
namespace
{
using detail::Text;

std::uint16_t
CompressionOf(TIFF * tiff)
{
  return Tag<std::uint16_t>(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
}

/** Throws Error unless the page's strips lie within the file, and could hold its pixels. */
void
RequireWhole(TIFF * tiff, const TiffLayout & layout, std::uint32_t depth, std::uint64_t fileSize)
{
  const std::uint16_t compression = CompressionOf(tiff);
  if (TIFFIsCODECConfigured(compression) == 0)
  {
    throw Error(Text("its compression, number ", compression, ", is not read; save it with deflate or LZW"));
  }
  const std::uint32_t pieces = TIFFIsTiled(tiff) != 0 ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
  double              stored = 0;
  for (std::uint32_t i = 0; i < pieces; ++i)
  {
    const std::uint64_t size = TIFFGetStrileByteCount(tiff, i);
    if (size == 0)
    {
      throw Error("it leaves out strips or tiles, as a sparse or truncated file does; save it whole");
    }
    if (size > fileSize || TIFFGetStrileOffset(tiff, i) > fileSize - size)
    {
      RefuseTruncated("a page's pixels lie beyond its end");
    }
    stored += static_cast<double>(size);
  }
  const bool usual = compression == COMPRESSION_ADOBE_DEFLATE || compression == COMPRESSION_DEFLATE ||
                     compression == COMPRESSION_LZW || compression == COMPRESSION_PACKBITS;
  const double bestRatio = compression == COMPRESSION_NONE ? 1 : usual ? 4096 : MaximumAxisLength;
  if (depth > MaximumAxisLength || stored * bestRatio < 1.0 * layout.width * layout.height * depth * layout.bits / 8)
  {
    RefuseTruncated("a page claims more pixels than it holds");
  }
}

/** Planes that follow the first without directories: ImageJ's files of over 4 GB, and tifffile's volumes in strips. */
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
    throw Error(Text("it claims ",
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

void
ListPlanes(const std::string & path, std::size_t file, std::vector<TiffPlane> & planes)
{
  const Tiff owner = OpenTiffFile(path);
  TIFF *     tiff = owner.get();
  const auto fileSize = std::filesystem::file_size(path);
  for (;;)
  {
    if ((Tag<std::uint32_t>(tiff, TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) == 0)
    {
      TiffPlane  plane{ file,
                       TIFFCurrentDirOffset(tiff),
                       { Tag<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH),
                          Tag<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH),
                          Tag<std::uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT),
                          Tag<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE, 1),
                          Tag<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL, 1) } };
      const auto depth = Tag<std::uint32_t>(tiff, TIFFTAG_IMAGEDEPTH, 1);
      const bool plain = depth > 1 && TIFFIsTiled(tiff) == 0;
      RequireWhole(tiff, plane.layout, plain ? 1 : depth, fileSize);
      if (plain)
      {
        AddPlainPlanes(tiff, plane, depth, fileSize, planes);
      }
      for (; !plain && plane.depth < depth; ++plane.depth)
      {
        planes.push_back(plane);
      }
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

/** The series' planes, one layer after another. */
std::vector<TiffPlane>
PutInOrder(const std::vector<TiffPlane> & planes, const TiffSeries & series, const ImageHeader & header)
{
  const auto count = static_cast<std::int64_t>(planes.size());
  if (series.inSeveralFiles)
  {
    throw Error("its planes lie in several files; give their folder if each is one slice, or save them as one file");
  }
  if (series.planes > count)
  {
    RefuseTruncated(Text("it claims ", series.planes, " pages, and has ", count));
  }
  const auto             stack = StackOf(header);
  std::vector<TiffPlane> ordered(series.planes);
  for (std::int64_t place = 0, page = series.first; place < series.planes; ++place, ++page)
  {
    page = series.moved.count(place) > 0 ? series.moved.at(place) : page;
    if (page >= count)
    {
      RefuseTruncated(Text("it names page ", page + 1, ", and has ", count));
    }
    const auto [layer, slice] = LocatePlane(stack, place);
    ordered[layer * header.grid.box.size[2] + slice] = planes[page];
  }
  return ordered;
}

TiffLayout
RequireOneLayout(const std::vector<TiffPlane> & planes, const std::vector<std::string> & paths)
{
  const auto parts = [](const TiffLayout & l) { return std::tie(l.width, l.height, l.format, l.bits, l.samples); };
  for (const TiffPlane & plane : planes)
  {
    if (plane.layout.samples != 1)
    {
      throw FileError(paths[plane.file], "it is a colour image; save it with one channel");
    }
    if (parts(plane.layout) != parts(planes[0].layout))
    {
      throw FileError(paths[plane.file], "its pages differ in size or type from the first; give one stack");
    }
  }
  return planes[0].layout;
}

/** Returns whether the file gives the spacing along every axis. */
bool
ReadSpacing(TIFF * tiff, const TiffSeries & series, Grid & grid)
{
  const auto code = Tag<std::uint16_t>(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE);
  const auto tagged = MillimetresIn(code == RESUNIT_INCH ? "in" : code == RESUNIT_CENTIMETER ? "cm" : "");
  bool       whole = true;
  for (unsigned int axis = 0; axis < grid.dimension; ++axis)
  {
    auto spacing = series.spacing[axis];
    if (axis < 2 && !spacing)
    {
      const auto  unit = series.unit[axis] ? series.unit[axis] : tagged;
      const float density = Tag<float>(tiff, TIFFTAG_XRESOLUTION + axis);
      spacing = unit && density > 0 ? std::optional(*unit / density) : std::nullopt;
    }
    grid.spacing[axis] = spacing.value_or(1);
    whole = whole && spacing;
  }
  return whole;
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
    throw Error("it holds only thumbnails; give the full image");
  }
  const Tiff first = OpenTiffFile(paths[0]);
  const auto count = static_cast<std::int64_t>(planes.size());
  TiffSeries series = FindSeries(
    Tag<const char *>(first.get(), TIFFTAG_IMAGEDESCRIPTION, ""), count, paths.size() > 1 ? "1" : selection.series);
  if (paths.size() > 1)
  {
    // Each file describes itself, or all of them.
    if (series.stack.size() > 1)
    {
      throw Error("its files hold several channels or time points; save them as one file, or give one of them");
    }
    series = { {}, {}, count, 0, {}, series.spacing, series.unit, series.grid };
  }
  else if (count == 1 && series.planes > 1 && series.moved.empty())
  {
    const TiffPlane only = planes[0];
    planes.clear();
    AddPlainPlanes(first.get(), only, series.planes, std::filesystem::file_size(paths[0]), planes);
  }

  OpenedImage   image;
  ImageHeader & header = image.header;
  Grid &        grid = header.grid = series.grid.value_or(Grid());
  header.stack = series.stack;
  header.interleaved = false;
  for (const auto & [kind, size] : series.stack)
  {
    header.layers *= kind == 'Z' ? 1 : size;
  }
  grid.box.size[2] = series.planes / header.layers;
  grid.dimension = grid.box.size[2] == 1 ? 2 : 3;
  planes = PutInOrder(planes, series, header);
  const TiffLayout layout = RequireOneLayout(planes, paths);
  grid.box.size = { layout.width, layout.height, grid.box.size[2] };
  header.type = FindPixelType(TiffTypes, 100 * layout.format + (layout.bits == 1 ? 8 : layout.bits));
  SettleVoxelSize(grid, series.grid || ReadSpacing(first.get(), series, grid), selection, context);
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
