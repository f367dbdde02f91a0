// What the parts of the TIFF reader and writer share. A TIFF is a list of pages, each with a directory of tags. A page
// mostly holds one 2-D plane, cut into strips or tiles, and the description of the first page says how planes stack.
//
// libtiff is used directly. ITK's reader holds a stack whole, lacks the wider integers, and drops the slice spacing.
#ifndef dexelTiff_h
#define dexelTiff_h

#include "Images/dexelOtherImages.h"

#include <tiffio.h>

namespace dexel::io
{

using Tiff = std::unique_ptr<TIFF, void (*)(TIFF *)>;

/** A pixel type in TIFF's terms: the sample format, and the bits of a sample. */
using TiffType = std::pair<int, int>;
constexpr TypeCodes<TiffType> TiffTypes{ { { SAMPLEFORMAT_UINT, 8 },
                                           { SAMPLEFORMAT_INT, 8 },
                                           { SAMPLEFORMAT_UINT, 16 },
                                           { SAMPLEFORMAT_INT, 16 },
                                           { SAMPLEFORMAT_UINT, 32 },
                                           { SAMPLEFORMAT_INT, 32 },
                                           { SAMPLEFORMAT_UINT, 64 },
                                           { SAMPLEFORMAT_INT, 64 },
                                           { SAMPLEFORMAT_IEEEFP, 32 },
                                           { SAMPLEFORMAT_IEEEFP, 64 } } };

/** Opens a file for reading, at its first page. Throws FileError if it is no TIFF. */
Tiff
OpenTiffFile(const std::string & path);

/** Returns a tag of the current page, or `fallback` if the page lacks it. T must be the type that libtiff gives it. */
template <typename T>
T
GetTag(TIFF * tiff, std::uint32_t tag, T fallback = {})
{
  TIFFGetField(tiff, tag, &fallback);
  return fallback;
}

/** The size and the pixel type of a plane. */
struct TiffLayout
{
  std::uint32_t width;
  std::uint32_t height;
  std::uint16_t format;
  std::uint16_t bits;
  std::uint16_t samples;

  /** Returns the bytes of the plane once it is read, when a pixel of one bit takes a byte. */
  [[nodiscard]] std::size_t
  CountBytes() const
  {
    return std::size_t{ width } * height * ((bits + 7) / 8);
  }
};

/** Where a plane is stored. */
struct TiffPlane
{
  /** The index of its file in a list of paths, and the byte at which the directory of its page starts. */
  std::size_t   file;
  std::uint64_t directory;
  TiffLayout    layout;

  /** Its index in a tiled page that holds a whole volume. */
  std::uint32_t depth = 0;

  /** The byte at which its pixels start, if uncompressed planes follow one directory. Otherwise it is 0. */
  std::uint64_t offset = 0;
};

/** Returns a source that gives the pixels of the planes in their order. They must all have one layout. */
std::unique_ptr<VoxelSource>
ReadTiffPlanes(std::vector<std::string> paths, std::vector<TiffPlane> planes);

/** What the description on a file's first page says of one image in the file. */
struct TiffSeries
{
  std::string name;

  /** The axes along which its planes lie. It is empty if they are just slices. */
  std::vector<StackAxis> stack;

  /** How many planes it has, or 0 if that is not said, and the index of its first among those of the file. */
  std::int64_t planes = 0;
  std::int64_t first = 0;

  /** For planes that are out of order: from the index of a plane in the stack to its index in the file. The planes
   * after such a one follow on from it. */
  std::map<std::int64_t, std::int64_t> moved;

  /** The voxel size in millimetres, along the axes for which it is given. */
  std::array<std::optional<double>, 3> spacing;

  /** The millimetres in the unit of the resolution tags, along x and y, if the description names that unit. */
  std::array<std::optional<double>, 2> unit;

  /** The place in the patient, which only a file that we wrote has. Its box is not set. */
  std::optional<Grid> grid;

  /** Whether some of its planes are in other files. */
  bool inSeveralFiles = false;
};

/** Parses a description of ImageJ, OME or tifffile, for a file of so many `planes`. Returns one series at least, even
 * for a description of another kind. Throws Error for axes that are impossible. */
std::vector<TiffSeries>
ParseTiffDescription(const std::string & description, std::int64_t planes);

/** TIFF has no place for an origin or directions, so the description gets an entry of our own with this key. It has 15
 * numbers: the spacing, the origin, and the three axes. */
constexpr const char * TiffGridKey = "dexel_lps";

} // namespace dexel::io

#endif
