#ifndef dexelTiff_h
#define dexelTiff_h

#include "Images/dexelFormats.h"

#include <tiffio.h>

// libtiff is used directly: ITK's reader holds a stack whole, lacks the wider integers and drops the slice spacing.
namespace dexel::io
{

using Tiff = std::unique_ptr<TIFF, void (*)(TIFF *)>;

/** Sample format times 100, plus bits. */
constexpr std::array<int, 10> TiffTypes{ 108, 208, 116, 216, 132, 232, 164, 264, 332, 364 };

Tiff
OpenTiffFile(const std::string & path);

template <typename T>
T
Tag(TIFF * tiff, std::uint32_t tag, T fallback = {})
{
  TIFFGetField(tiff, tag, &fallback);
  return fallback;
}

struct TiffLayout
{
  std::uint32_t width;
  std::uint32_t height;
  std::uint16_t format;
  std::uint16_t bits;
  std::uint16_t samples;

  [[nodiscard]] std::size_t
  CountBytes() const
  {
    return std::size_t{ width } * height * ((bits + 7) / 8);
  }
};

struct TiffPlane
{
  std::size_t   file;
  std::uint64_t directory;
  TiffLayout    layout;

  /** Its place in a page that holds a volume. */
  std::uint32_t depth = 0;

  /** Where its plain pixels start, if only the first of several planes has strips. */
  std::uint64_t offset = 0;
};

std::unique_ptr<VoxelSource>
ReadTiffPlanes(std::vector<std::string> paths, std::vector<TiffPlane> planes);

/** What the description on a file's first page says of one image in it. */
struct TiffSeries
{
  std::string name;

  /** Empty if the planes are just slices. */
  std::vector<StackAxis> stack;

  /** How many planes it has, if that is said, and the first one's place in the file. */
  std::int64_t planes = 0;
  std::int64_t first = 0;

  /** Where the planes are not in order: for some places in the stack, that in the file. The next ones follow on. */
  std::map<std::int64_t, std::int64_t> moved;

  /** In millimetres: the voxel size, and the unit of the resolution tags. */
  std::array<std::optional<double>, 3> spacing;
  std::array<std::optional<double>, 2> unit;

  /** From a file that we wrote. Its box is not set. */
  std::optional<Grid> grid;

  bool inSeveralFiles = false;
};

/** Knows the descriptions of ImageJ, OME and tifffile. Gives one series at least. */
std::vector<TiffSeries>
ParseTiffDescription(const std::string & description, std::int64_t planes);

std::string
DescribeTiff(const ImageHeader & header);

} // namespace dexel::io

#endif
