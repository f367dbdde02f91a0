// Reads all the grey values of a scan into memory, for work that needs more of them than a threshold keeps.
#ifndef dexelGreyScan_h
#define dexelGreyScan_h

#include "dexelImageFile.h"

#include <memory>

namespace dexel::io
{

/** A scan in memory. Copies are cheap, and share the values. */
struct GreyScan
{
  /** Holds the grid, and the type that the values have after any rescaling that the file asks for. */
  ImageHeader header;

  std::shared_ptr<const void> values;

  /** Returns the values as pixels, which last as long as some copy of this scan does. */
  [[nodiscard]] ConstPixels
  GetPixels() const
  {
    return { values.get(), header.type };
  }
};

/** Reads an image of any format, or a DICOM series. Of the selection, only `series` and `voxelSize` count. Throws
 * FileError if the file cannot be read, is a DICOM structure set or segmentation, or has several values at a voxel. */
GreyScan
ReadGreyScan(const std::string & path, const Selection & selection, const Context & context);

} // namespace dexel::io

#endif
