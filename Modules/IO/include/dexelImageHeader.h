#ifndef dexelImageHeader_h
#define dexelImageHeader_h

#include "dexelGrid.h"
#include "dexelPixels.h"

#include <map>
#include <string>
#include <vector>

namespace dexel::io
{

constexpr std::size_t MostLayers = 4096;

using Fields = std::map<std::string, std::string>;

/** An axis beyond the rows and columns: Z for slices, C for channels or T for time points. */
struct StackAxis
{
  char         kind;
  std::int64_t size;
};

enum class DicomKind
{
  StructureSet,
  Segmentation
};

/** What a .dcm output needs beside its voxels. */
struct DicomTarget
{
  DicomKind kind = DicomKind::StructureSet;

  /** The scan that it refers to, and the series of that. A SEG that comes from a SEG needs none. */
  std::string scan;
  std::string series;

  /** The structure set or SEG that was read, if any. */
  std::string source;
};

/** All that a file says of its voxels. */
struct ImageHeader
{
  /** A file's first voxel is the box's start, so the origin that is written follows a padded box. */
  Grid      grid;
  PixelType type = PixelType::UInt8;

  /** Values at each voxel: side by side if `interleaved`, or else one whole volume after another. */
  std::int64_t layers = 1;
  bool         interleaved = true;

  /** Fastest first, each kind once, where the file names its axes. Layers are numbered in this order. */
  std::vector<StackAxis> stack;

  /** Of values that are stored as scaled integers: the difference between two that follow each other. */
  double step = 0;

  /** The free fields of NRRD and MetaImage. */
  Fields fields;

  /** A NIfTI file's header, in native byte order, and its extensions. */
  std::string nifti;

  DicomTarget dicom;

  bool hasOrientation = true;
};

/** As in "uint8" and "float32". */
const char *
NameOf(PixelType type);

} // namespace dexel::io

#endif
