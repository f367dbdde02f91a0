// Reads whole images, for callers that need no streaming. Every failure is a FileError.
#ifndef dexelImageFile_h
#define dexelImageFile_h

#include "dexelImageHeader.h"
#include "dexelLabels.h"
#include "dexelOutputFile.h"

#include <optional>

namespace dexel::io
{

/** Says which part of a file is meant, and gives what the file does not say itself. */
struct Selection
{
  /** The labels to take, by value and by the name of their segment. If both lists are empty, all are taken. */
  std::vector<Label>       labels;
  std::vector<std::string> segments;

  /** Whether the chosen labels are merged into label 1. */
  bool binary = false;

  /** The lowest and highest grey value of the foreground. For a fractional DICOM SEG, they are fractions. */
  std::optional<std::array<double, 2>> threshold;

  /** Chooses among the images of a DICOM folder, a TIFF or a VTK file: by place in their list, from 1, or by UID or
   * name. */
  std::string series;

  /** The voxel size in millimetres. It is for TIFF and pictures, which seldom hold one. */
  std::optional<Vector> voxelSize;

  /** The image to place a DICOM structure set or segmentation on. `series` then chooses within that image. */
  std::string like;

  /** Whether a structure set without `like` may be put on a made-up grid, which is good enough for a look at it. */
  bool anyGrid = false;

  /** Whether a DICOM scan is read though slices seem to be missing from it. It is then resampled across its gaps. */
  bool acceptGaps = false;

  /** Whether the voxels whose centres lie on the contours of a structure set are inside. */
  bool edgeVoxels = false;

  /** Whether the values are grey, though there is no threshold. */
  bool grey = false;

  /** Returns whether the values are interpolated if the image is resampled. Labels take the nearest value instead. */
  [[nodiscard]] bool
  IsGrey() const
  {
    return grey || threshold.has_value();
  }
};

/** Returns the labels that the selection chooses. Throws FileError if the file has none of them. */
Labels
ReadLabels(const std::string & path, const Selection & selection, const Context & context = {});

/** Returns whether Selection::voxelSize applies to the path: a TIFF, a picture, or a folder of such slices. */
bool
TakesVoxelSize(const std::string & path);

/** Returns whether a file is a DICOM SEG, by its content. */
bool
IsDicomSeg(const std::string & path);

/** Throws FileError unless the extension is that of an image format that can be written. */
void
RequireImagePath(const std::string & path);

/** Returns whether an output of this name must describe its labels as segments. */
bool
NeedsSegments(const std::string & path);

/** Returns whether the format of an output can hold layers side by side. Throws FileError if it is not written. */
bool
CanInterleave(const std::string & path);

} // namespace dexel::io

#endif
