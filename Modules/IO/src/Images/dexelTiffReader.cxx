#include "Images/dexelPayload.h"
#include "Images/dexelTiff.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <cstring>
#include <filesystem>

namespace dexel::io
{
namespace
{
using detail::Text;

[[noreturn]] void
RefuseDamaged(const std::string & path)
{
  throw FileError(path, "it is no valid TIFF, or is truncated; copy or export it again");
}

Tiff
Open(const std::string & path)
{
  Tiff tiff(TIFFOpen(path.c_str(), "rm"), TIFFClose);
  if (!tiff)
  {
    RefuseDamaged(path);
  }
  return tiff;
}

template <typename T>
T
Tag(TIFF * tiff, std::uint32_t tag, T fallback = {})
{
  TIFFGetField(tiff, tag, &fallback);
  return fallback;
}

struct Page
{
  std::size_t   file;
  std::uint64_t offset;
};

/** Width, height, sample format, bits and samples. */
using Layout = std::array<std::uint32_t, 5>;

Layout
LayoutOf(TIFF * tiff)
{
  return { Tag<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH),
           Tag<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH),
           Tag<std::uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT),
           Tag<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE, 1),
           Tag<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL, 1) };
}

class TiffSource : public VoxelSource
{
public:
  TiffSource(std::vector<std::string> paths, std::vector<Page> pages, const Layout & layout)
    : m_Paths(std::move(paths))
    , m_Pages(std::move(pages))
    , m_Width(layout[0])
    , m_Height(layout[1])
    , m_Bits(layout[3])
    , m_PixelBytes((m_Bits + 7) / 8)
  {}

  void
  Read(char * bytes, std::size_t size) override
  {
    for (std::size_t done = 0; done < size; done += m_Width * m_Height * m_PixelBytes, ++m_Next)
    {
      const Page & page = m_Pages.at(m_Next);
      if (m_Next == 0 || page.file != m_Pages[m_Next - 1].file)
      {
        m_Tiff = Open(m_Paths[page.file]);
      }
      if (TIFFSetSubDirectory(m_Tiff.get(), page.offset) == 0 || !ReadPage(bytes + done))
      {
        RefuseDamaged(m_Paths[page.file]);
      }
    }
  }

private:
  /** A strip is a tile as wide as the page. */
  bool
  ReadPage(char * page)
  {
    TIFF *            tiff = m_Tiff.get();
    const bool        tiled = TIFFIsTiled(tiff) != 0;
    const std::size_t across = tiled ? Tag<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH) : m_Width;
    const std::size_t down = Tag<std::uint32_t>(tiff, tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, m_Height);
    const std::size_t rowBytes = (across * m_Bits + 7) / 8;
    if (across == 0 || down == 0 || across > std::max<std::size_t>(2 * m_Width, 4096))
    {
      return false;
    }
    const auto tile = Allocate(rowBytes * std::min(down, m_Height));

    std::uint32_t index = 0;
    for (std::size_t top = 0; top < m_Height; top += down)
    {
      const std::size_t rows = std::min(down, m_Height - top);
      const auto        wanted = static_cast<tmsize_t>(rows * rowBytes);
      for (std::size_t left = 0; left < m_Width; left += across)
      {
        if ((tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip)(tiff, index++, tile.get(), wanted) != wanted)
        {
          return false;
        }
        for (std::size_t row = 0; row < rows; ++row)
        {
          CopyRow(&tile[row * rowBytes],
                  std::min(across, m_Width - left),
                  page + ((top + row) * m_Width + left) * m_PixelBytes);
        }
      }
    }
    return true;
  }

  void
  CopyRow(const char * from, std::size_t pixels, char * to) const
  {
    if (m_Bits > 1)
    {
      std::memcpy(to, from, pixels * m_PixelBytes);
      return;
    }
    for (std::size_t i = 0; i < pixels; ++i)
    {
      to[i] = static_cast<char>((from[i / 8] >> (7 - i % 8)) & 1);
    }
  }

  std::vector<std::string> m_Paths;
  std::vector<Page>        m_Pages;
  std::size_t              m_Width;
  std::size_t              m_Height;
  std::size_t              m_Bits;
  std::size_t              m_PixelBytes;
  std::size_t              m_Next = 0;
  Tiff                     m_Tiff{ nullptr, TIFFClose };
};

/** The value of ImageJ's line `key=value`, or of OME's attribute `key="value"`. */
std::string
Described(const std::string & description, const std::string & key)
{
  for (const auto & [before, end] : { std::pair('\n' + key + '=', '\n'), std::pair(' ' + key + "=\"", '"') })
  {
    if (const auto found = description.find(before); found != std::string::npos)
    {
      const auto start = found + before.size();
      return description.substr(start, description.find(end, start) - start);
    }
  }
  return {};
}

/** Returns whether the file gives the spacing along every axis. */
bool
ReadGeometry(TIFF * tiff, const std::string & description, Grid & grid)
{
  if (const auto own = ToNumbers<double>(Described(description, "dexel_lps")); own.size() == 15)
  {
    auto next = own.begin();
    for (Vector * vector : { &grid.spacing, &grid.origin, &grid.axes[0], &grid.axes[1], &grid.axes[2] })
    {
      std::copy_n(next, 3, vector->begin());
      next += 3;
    }
    return true;
  }

  const auto imageJ = MillimetresIn(Described(description, "unit"));
  const auto code = Tag<std::uint16_t>(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE);
  const auto unit = imageJ ? imageJ
                           : MillimetresIn(code == RESUNIT_INCH         ? "in"
                                           : code == RESUNIT_CENTIMETER ? "cm"
                                                                        : "");
  bool       whole = true;
  for (unsigned int axis = 0; axis < grid.dimension; ++axis)
  {
    const std::string key = std::string("PhysicalSize") + "XYZ"[axis];
    const float       density = axis < 2 ? Tag<float>(tiff, TIFFTAG_XRESOLUTION + axis) : 0;
    if (const auto ome = ToNumber<double>(Described(description, key)))
    {
      grid.spacing[axis] = *ome * MillimetresIn(Described(description, key + "Unit")).value_or(1e-3);
    }
    else if (unit && density > 0)
    {
      grid.spacing[axis] = *unit / density;
    }
    else if (const auto gap = ToNumber<double>(Described(description, "spacing")); axis == 2 && gap && imageJ)
    {
      grid.spacing[axis] = std::abs(*gap) * MillimetresIn(Described(description, "zunit")).value_or(*imageJ);
    }
    else
    {
      whole = false;
    }
  }
  return whole;
}

void
RequireOneStack(const std::string & description, std::size_t pages)
{
  const auto count = [&](const char * key) { return ToNumber<std::size_t>(Described(description, key)).value_or(1); };
  // ImageJ users often store slices as frames, so only a second axis of pages is refused.
  const std::size_t slices = count("slices") * count("SizeZ");
  const std::size_t others = count("channels") * count("SizeC") * count("frames") * count("SizeT");
  if (slices > 1 && others > 1)
  {
    throw Error("it holds several channels or time points; save one of them by itself");
  }
  if (count("images") > pages)
  {
    RefuseTruncated(Text("it claims ", count("images"), " pages, and has ", pages));
  }
}

/** The most that a page's compression can shrink it by. */
double
BestRatioOf(TIFF * tiff)
{
  switch (Tag<std::uint16_t>(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE))
  {
    case COMPRESSION_NONE:
      return 1;
    case COMPRESSION_ADOBE_DEFLATE:
    case COMPRESSION_DEFLATE:
    case COMPRESSION_LZW:
    case COMPRESSION_PACKBITS:
      return 4096;
    default:
      return MaximumAxisLength;
  }
}

/** Adds a file's pages, once it is sure that their strips lie within the file. */
void
ListPages(const std::string & path, std::size_t file, const Layout & layout, std::vector<Page> & pages)
{
  const Tiff owner = Open(path);
  TIFF *     tiff = owner.get();
  const auto fileSize = std::filesystem::file_size(path);
  for (;;)
  {
    if ((Tag<std::uint32_t>(tiff, TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) == 0)
    {
      if (LayoutOf(tiff) != layout)
      {
        throw FileError(path, "its pages differ in size or type from the first; give one stack");
      }
      const std::uint32_t pieces = TIFFIsTiled(tiff) != 0 ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
      double              stored = 0;
      for (std::uint32_t i = 0; i < pieces; ++i)
      {
        const std::uint64_t size = TIFFGetStrileByteCount(tiff, i);
        if (size == 0 || size > fileSize || TIFFGetStrileOffset(tiff, i) > fileSize - size)
        {
          RefuseDamaged(path);
        }
        stored += static_cast<double>(size);
      }
      if (stored * BestRatioOf(tiff) < 1.0 * layout[0] * layout[1] * layout[3] / 8)
      {
        RefuseDamaged(path);
      }
      pages.push_back({ file, TIFFCurrentDirOffset(tiff) });
    }
    if (TIFFLastDirectory(tiff) != 0)
    {
      break;
    }
    if (TIFFReadDirectory(tiff) == 0)
    {
      RefuseDamaged(path);
    }
  }
}
} // namespace

OpenedImage
OpenTiff(const std::vector<std::string> & paths, const std::optional<Vector> & voxelSize, const Context & context)
{
  const Tiff        first = Open(paths.at(0));
  const Layout      layout = LayoutOf(first.get());
  const std::string description = Tag<const char *>(first.get(), TIFFTAG_IMAGEDESCRIPTION, "");
  if (layout[4] != 1)
  {
    throw Error("it is a colour image; save it with one channel");
  }
  std::vector<Page> pages;
  for (std::size_t file = 0; file < paths.size(); ++file)
  {
    ListPages(paths[file], file, layout, pages);
  }
  RequireOneStack(description, pages.size());

  OpenedImage image;
  Grid &      grid = image.header.grid;
  image.header.type = FindPixelType(TiffTypes, static_cast<int>(100 * layout[2] + (layout[3] == 1 ? 8 : layout[3])));
  grid.box.size = { layout[0], layout[1], static_cast<std::int64_t>(pages.size()) };
  grid.dimension = pages.size() == 1 ? 2 : 3;
  const bool spaced = ReadGeometry(first.get(), description, grid);
  grid.spacing = voxelSize.value_or(grid.spacing);
  if (!spaced && !voxelSize)
  {
    detail::Note(
      context,
      Text("the TIFF does not give its whole voxel size, so ", grid.spacing, " mm is assumed; see --voxel-size"));
  }
  CountBytes(image.header);
  image.voxels = std::make_unique<TiffSource>(paths, std::move(pages), layout);
  return image;
}

} // namespace dexel::io
