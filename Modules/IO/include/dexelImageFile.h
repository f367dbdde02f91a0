#ifndef dexelImageFile_h
#define dexelImageFile_h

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

  /** Of a DICOM folder: the place of a series in the list, from 1, or its UID. */
  std::string series;

  /** For TIFF, which seldom holds it. */
  std::optional<Vector> voxelSize;
};

/** Reads only the header. */
Grid
ReadGrid(const std::string & path, const Context & context = {});

/** Only the chosen labels, merged into label 1 if `binary`. It is an error if the file has none of them. */
Labels
ReadLabels(const std::string & path, const Selection & selection, const Context & context = {});

/** Throws unless the extension is that of an image format that can be written. */
void
RequireImagePath(const std::string & path);

/** Writes the labels' own pixel type, in the format that the extension names. The caller commits the file. */
void
WriteLabels(const Labels & labels, OutputFile & file, const Context & context = {});

} // namespace dexel::io

#endif
