// What an image file says of its voxels, in the same terms for every format.
#ifndef dexelImageHeader_h
#define dexelImageHeader_h

#include "dexelGrid.h"
#include "dexelPixels.h"

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace dexel::io
{

/** The most values that a voxel may have. A layer is the volume of one such value: a channel, a time point, or a set
 * of segments that do not overlap. */
constexpr std::size_t MostLayers = 4096;

/** Free text fields, by their names. */
using Fields = std::map<std::string, std::string>;

/** An axis beyond the rows and columns: Z for slices, C for channels or T for time points. */
struct StackAxis
{
  char         kind;
  std::int64_t size;
};

/** The two ways in which DICOM holds regions: as contours (RTSTRUCT), or as pixels (SEG). */
enum class DicomKind
{
  StructureSet,
  Segmentation
};

struct Scan;

/** What a .dcm output needs beside its voxels. */
struct DicomTarget
{
  DicomKind kind = DicomKind::StructureSet;

  /** The path of the scan that the output refers to, and the choice of series there. A SEG made from a SEG needs no
   * scan. */
  std::string scan;
  std::string series;

  /** The path of the structure set or SEG that was read, if any. */
  std::string source;

  /** As in Selection, for the scan. */
  bool acceptGaps = false;

  /** The slices of `scan`, if they are known from reading `source`. */
  std::shared_ptr<const Scan> knownScan{};
};

/** All that a file says of its voxels. */
struct ImageHeader
{
  /** A file's first voxel is the box's start, so the origin that is written follows a padded box. */
  Grid      grid;
  PixelType type = PixelType::UInt8;

  /** The number of values at each voxel. They lie side by side if `interleaved`, and otherwise one whole volume
   * follows another. */
  std::int64_t layers = 1;
  bool         interleaved = true;

  /** The axes beyond rows and columns, if the file names them. The fastest comes first, and each kind comes once.
   * Layers are numbered in this order. */
  std::vector<StackAxis> stack;

  /** If values are stored as scaled integers, the difference between two successive values. Otherwise it is 0. */
  double step = 0;

  /** The free fields of NRRD and MetaImage. */
  Fields fields;

  /** A NIfTI file's header, in native byte order, and its extensions. */
  std::string nifti;

  DicomTarget dicom;

  /** Whether the file says how its axes lie in the patient. If it does not, the grid's axes are a convention, and
   * words such as "left" or "anterior" may not mean the patient's. */
  bool hasOrientation = true;
};

/** Returns the name of a pixel type, such as "uint8" or "float32". */
const char *
NameOf(PixelType type);

} // namespace dexel::io

#endif
