// The pixels of TIFF planes, from strips or tiles.
#include "Images/dexelTiff.h"

#include <cstring>

namespace dexel::io
{
namespace
{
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
      const bool read =
        TIFFSetSubDirectory(m_Tiff.get(), plane.directory) != 0 &&
        (plane.offset != 0 ? ReadPlain(plane.offset, bytes + done) : ReadTiles(plane.depth, bytes + done));
      if (!read)
      {
        Naming(m_Paths[plane.file], [] { RefuseDamaged("a page cannot be decoded"); });
      }
    }
  }

private:
  bool
  ReadPlain(std::uint64_t offset, char * page) const
  {
    TIFF *     tiff = m_Tiff.get();
    const auto size = static_cast<tmsize_t>(m_Layout.CountBytes());
    TIFFGetSeekProc(tiff)(TIFFClientdata(tiff), offset, SEEK_SET);
    const bool whole = TIFFGetReadProc(tiff)(TIFFClientdata(tiff), page, size) == size;
    SwapBytes(page, size, TIFFIsByteSwapped(tiff) != 0 ? m_Layout.bits / 8 : 1);
    return whole;
  }

  /** A strip is a tile as wide as the page. */
  bool
  ReadTiles(std::uint32_t depth, char * page)
  {
    TIFF *            tiff = m_Tiff.get();
    const std::size_t width = m_Layout.width;
    const std::size_t height = m_Layout.height;
    const bool        tiled = TIFFIsTiled(tiff) != 0;
    const std::size_t across = tiled ? Tag<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH) : width;
    const std::size_t down = Tag<std::uint32_t>(tiff, tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, height);
    const std::size_t deep = tiled ? Tag<std::uint32_t>(tiff, TIFFTAG_TILEDEPTH, 1) : 1;
    const std::size_t rowBytes = (across * m_Layout.bits + 7) / 8;
    if (across == 0 || down == 0 || deep == 0 || across > std::max<std::size_t>(2 * width, 4096) ||
        (deep > 1 && 1.0 * deep * down * rowBytes > 1e9))
    {
      return false;
    }

    std::uint32_t index = tiled ? TIFFComputeTile(tiff, 0, 0, depth, 0) : 0;
    m_Tiles.erase(m_Tiles.begin(), m_Tiles.lower_bound(index));
    for (std::size_t top = 0; top < height; top += down)
    {
      const std::size_t rows = std::min(down, height - top);
      for (std::size_t left = 0; left < width; left += across, ++index)
      {
        auto & tile = m_Tiles[index];
        if (!tile && !(tile = Decode(index, rowBytes * (deep > 1 ? deep * down : rows), deep > 1)))
        {
          return false;
        }
        for (std::size_t row = 0; row < rows; ++row)
        {
          CopyRow(&tile[(depth % deep * down + row) * rowBytes],
                  std::min(across, width - left),
                  (top + row) * width + left,
                  page);
        }
      }
    }
    return true;
  }

  /** Null if it cannot be decoded. */
  [[nodiscard]] std::unique_ptr<char[]>
  Decode(std::uint32_t index, std::size_t bytes, bool deep) const
  {
    TIFF *     tiff = m_Tiff.get();
    auto       tile = Allocate(bytes);
    const auto size = static_cast<tmsize_t>(bytes);
    if (!deep)
    {
      const auto read = TIFFIsTiled(tiff) != 0 ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
      return read(tiff, index, tile.get(), size) == size ? std::move(tile) : nullptr;
    }
    // libtiff would stop after the tile's first plane.
    const auto stored = static_cast<tmsize_t>(TIFFGetStrileByteCount(tiff, index));
    const auto packed = Allocate(stored);
    const bool read = TIFFReadRawTile(tiff, index, packed.get(), stored) == stored &&
                      TIFFReadFromUserBuffer(tiff, index, packed.get(), stored, tile.get(), size) != 0;
    return read ? std::move(tile) : nullptr;
  }

  void
  CopyRow(const char * from, std::size_t pixels, std::size_t first, char * page) const
  {
    if (const std::size_t width = m_Layout.bits / 8; width > 0)
    {
      std::memcpy(page + first * width, from, pixels * width);
      return;
    }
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

  /** Decoded, since a tile with depth serves several planes. */
  std::map<std::uint32_t, std::unique_ptr<char[]>> m_Tiles;
};

} // namespace

Tiff
OpenTiffFile(const std::string & path)
{
  RequireReadable(path);
  Tiff tiff(TIFFOpen(path.c_str(), "rm"), TIFFClose);
  if (!tiff)
  {
    throw FileError(path, "it is no valid TIFF, or is truncated; copy or export it again");
  }
  return tiff;
}

std::unique_ptr<VoxelSource>
ReadTiffPlanes(std::vector<std::string> paths, std::vector<TiffPlane> planes)
{
  return std::make_unique<TiffSource>(std::move(paths), std::move(planes));
}

} // namespace dexel::io
