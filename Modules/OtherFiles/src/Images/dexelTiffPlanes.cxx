// Reads the pixels of TIFF planes. libtiff decodes each strip or tile, and its rows are copied to their place in the
// plane. A strip is treated as a tile that is as wide as the page.
#include "Images/dexelTiff.h"
#include "Support/dexelText.h"

#include <cstring>

namespace dexel::io
{
namespace
{
/** A tile may be wider than its page, but beyond both this and twice the page it is taken for damage. */
constexpr std::size_t WidestUsualTile = 4096;

/** A tile of several planes is decoded whole, so its bytes are limited. */
constexpr double LargestDeepTile = 1e9;

class TiffSource : public VoxelSource
{
public:
  TiffSource(std::vector<std::string> paths, std::vector<TiffPlane> planes)
    : m_Paths(std::move(paths))
    , m_Planes(std::move(planes))
    , m_Layout(m_Planes.at(0).layout)
  {}

  void
  Read(char * bytes, std::size_t size) override
  {
    for (std::size_t done = 0; done < size; done += m_Layout.CountBytes(), ++m_Next)
    {
      const TiffPlane & plane = m_Planes.at(m_Next);
      const bool        newFile = m_Next == 0 || plane.file != m_Planes[m_Next - 1].file;
      if (newFile)
      {
        m_Tiff = OpenTiffFile(m_Paths[plane.file]);
      }
      if (newFile || plane.directory != m_Planes[m_Next - 1].directory)
      {
        m_Tiles.clear();
      }
      if (!ReadPlane(plane, bytes + done))
      {
        Naming(m_Paths[plane.file], [] { RefuseDamaged("a page cannot be decoded"); });
      }
    }
  }

private:
  /** This and the next two return false if the file is damaged. */
  bool
  ReadPlane(const TiffPlane & plane, char * page)
  {
    if (TIFFSetSubDirectory(m_Tiff.get(), plane.directory) == 0)
    {
      return false;
    }
    return plane.offset != 0 ? ReadPlain(plane.offset, page) : ReadTiles(plane.depth, page);
  }

  /** Reads uncompressed pixels that no strip points to, through libtiff's own handle of the file. */
  bool
  ReadPlain(std::uint64_t offset, char * page) const
  {
    TIFF *     tiff = m_Tiff.get();
    const auto size = static_cast<tmsize_t>(m_Layout.CountBytes());
    TIFFGetSeekProc(tiff)(TIFFClientdata(tiff), offset, SEEK_SET);
    const bool whole = TIFFGetReadProc(tiff)(TIFFClientdata(tiff), page, size) == size;
    if (TIFFIsByteSwapped(tiff) != 0)
    {
      SwapBytes(page, size, m_Layout.bits / 8);
    }
    return whole;
  }

  /** Reads the plane at `depth` in the current page. That is 0 unless the page holds a volume. */
  bool
  ReadTiles(std::uint32_t depth, char * page)
  {
    TIFF *            tiff = m_Tiff.get();
    const std::size_t width = m_Layout.width;
    const std::size_t height = m_Layout.height;
    const bool        tiled = TIFFIsTiled(tiff) != 0;
    const std::size_t tileWidth = tiled ? GetTag<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH) : width;
    const std::size_t tileHeight =
      GetTag<std::uint32_t>(tiff, tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, height);
    const std::size_t tileDepth = tiled ? GetTag<std::uint32_t>(tiff, TIFFTAG_TILEDEPTH, 1) : 1;
    const std::size_t rowBytes = (tileWidth * m_Layout.bits + 7) / 8;
    const bool        isDeep = tileDepth > 1;
    if (tileWidth == 0 || tileHeight == 0 || tileDepth == 0 || tileWidth > std::max(2 * width, WidestUsualTile) ||
        (isDeep && 1.0 * tileDepth * tileHeight * rowBytes > LargestDeepTile))
    {
      return false;
    }

    std::uint32_t index = tiled ? TIFFComputeTile(tiff, 0, 0, depth, 0) : 0;
    // The tiles before this one served earlier planes only.
    m_Tiles.erase(m_Tiles.begin(), m_Tiles.lower_bound(index));
    const std::size_t firstRowInTile = depth % tileDepth * tileHeight;
    for (std::size_t top = 0; top < height; top += tileHeight)
    {
      const std::size_t rows = std::min(tileHeight, height - top);
      for (std::size_t left = 0; left < width; left += tileWidth, ++index)
      {
        auto & tile = m_Tiles[index];
        if (!tile)
        {
          tile = isDeep ? DecodeDeep(index, rowBytes * tileHeight * tileDepth) : Decode(index, rowBytes * rows);
        }
        if (!tile)
        {
          return false;
        }
        const std::size_t columns = std::min(tileWidth, width - left);
        for (std::size_t row = 0; row < rows; ++row)
        {
          CopyRow(&tile[(firstRowInTile + row) * rowBytes], columns, (top + row) * width + left, page);
        }
      }
    }
    return true;
  }

  /** Returns the first `bytes` of a strip or tile, or null if they cannot be decoded. */
  [[nodiscard]] std::unique_ptr<char[]>
  Decode(std::uint32_t index, std::size_t bytes) const
  {
    TIFF *     tiff = m_Tiff.get();
    auto       tile = Allocate(bytes);
    const auto size = static_cast<tmsize_t>(bytes);
    const auto read = TIFFIsTiled(tiff) != 0 ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
    return read(tiff, index, tile.get(), size) == size ? std::move(tile) : nullptr;
  }

  /** The same for a tile of several planes, where libtiff's usual call would stop after the first. */
  [[nodiscard]] std::unique_ptr<char[]>
  DecodeDeep(std::uint32_t index, std::size_t bytes) const
  {
    TIFF *     tiff = m_Tiff.get();
    auto       tile = Allocate(bytes);
    const auto stored = static_cast<tmsize_t>(TIFFGetStrileByteCount(tiff, index));
    const auto packed = Allocate(stored);
    const bool read =
      TIFFReadRawTile(tiff, index, packed.get(), stored) == stored &&
      TIFFReadFromUserBuffer(tiff, index, packed.get(), stored, tile.get(), static_cast<tmsize_t>(bytes)) != 0;
    return read ? std::move(tile) : nullptr;
  }

  /** Copies a row of a tile into the page, from the page's pixel `first` on. */
  void
  CopyRow(const char * from, std::size_t pixels, std::size_t first, char * page) const
  {
    if (const std::size_t width = m_Layout.bits / 8; width > 0)
    {
      std::memcpy(page + first * width, from, pixels * width);
      return;
    }
    // Pixels of one bit are packed with the first in the highest bit.
    for (std::size_t i = 0; i < pixels; ++i)
    {
      page[first + i] = static_cast<char>((from[i / 8] >> (7 - i % 8)) & 1);
    }
  }

  std::vector<std::string> m_Paths;
  std::vector<TiffPlane>   m_Planes;
  TiffLayout               m_Layout;
  std::size_t              m_Next = 0;
  Tiff                     m_Tiff{ nullptr, TIFFClose };

  /** The decoded tiles of the current page, by index. They are kept, since a deep tile serves several planes. */
  std::map<std::uint32_t, std::unique_ptr<char[]>> m_Tiles;
};

} // namespace

Tiff
OpenTiffFile(const std::string & path)
{
  RequireReadable(path);
  // The "m" turns memory mapping off, so that a large stack does not count toward the memory in use.
  Tiff tiff(TIFFOpen(path.c_str(), "rm"), TIFFClose);
  if (!tiff)
  {
    throw FileError(path,
                    detail::Compose("damaged-file", "it is no valid TIFF, or is truncated; copy or export it again"));
  }
  return tiff;
}

std::unique_ptr<VoxelSource>
ReadTiffPlanes(std::vector<std::string> paths, std::vector<TiffPlane> planes)
{
  return std::make_unique<TiffSource>(std::move(paths), std::move(planes));
}

} // namespace dexel::io
