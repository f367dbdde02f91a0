#ifndef dexelImageHeader_h
#define dexelImageHeader_h

#include "dexelGrid.h"
#include "dexelPixels.h"

#include <map>
#include <string>

namespace dexel::io
{

using Fields = std::map<std::string, std::string>;

/** All that a file says of its voxels. */
struct ImageHeader
{
  /** A file's first voxel is the box's start, so the origin that is written follows a padded box. */
  Grid      grid;
  PixelType type = PixelType::UInt8;

  /** Values at each voxel: side by side if `interleaved`, or else one whole volume after another. */
  std::int64_t layers = 1;
  bool         interleaved = true;

  /** The free fields of NRRD and MetaImage. */
  Fields fields;

  /** A NIfTI file's header, in native byte order, and its extensions. */
  std::string nifti;
};

/** As in "uint8" and "float32". */
const char *
NameOf(PixelType type);

} // namespace dexel::io

#endif
