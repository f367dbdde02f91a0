#ifndef dexelImageFile_h
#define dexelImageFile_h

#include "dexelImageHeader.h"
#include "dexelLabels.h"
#include "dexelOutputFile.h"

#include <optional>

// Whole images, for callers that need no streaming. Every failure is a FileError.
namespace dexel::io
{

/** Which part of a file is meant. */
struct Selection
{
  /** All labels, if both are empty. */
  std::vector<Label>       labels;
  std::vector<std::string> segments;

  bool binary = false;

  /** The lowest and highest grey value of the foreground. */
  std::optional<std::array<double, 2>> threshold;

  /** Of a DICOM folder or a TIFF with several: the place of a series in the list, from 1, or its UID or name. */
  std::string series;

  /** For TIFF and pictures, which seldom hold it. */
  std::optional<Vector> voxelSize;

  /** For a DICOM structure set or segmentation: the image to place it on. `series` is then that image's. */
  std::string like;

  /** Without `like`, a structure set is put on a grid that is made up, which is good enough for a look at it. */
  bool anyGrid = false;

  bool acceptGaps = false;
  bool edgeVoxels = false;
};

/** Reads only the header. */
Grid
ReadGrid(const std::string & path, const Context & context = {}, const std::string & series = {});

/** Only the chosen labels, merged into label 1 if `binary`. It is an error if the file has none of them. */
Labels
ReadLabels(const std::string & path, const Selection & selection, const Context & context = {});

/** Whether it is TIFF or a picture, or a folder of such slices. */
bool
TakesVoxelSize(const std::string & path);

/** Throws unless the extension is that of an image format that can be written. */
void
RequireImagePath(const std::string & path);

} // namespace dexel::io

#endif
