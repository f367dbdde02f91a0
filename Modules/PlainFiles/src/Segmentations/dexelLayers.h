// What the reader of plain label images shares with the reader of segmentations and channels.
#ifndef dexelLayers_h
#define dexelLayers_h

#include "Images/dexelSlabs.h"
#include "dexelImageStreams.h"

namespace dexel::io
{

/** Throws the GreyFileError for a file whose values turned out not to be labels. It adds the remedies to `error`. */
[[noreturn]] void
RefuseGreyValues(const std::string & path, const Selection & selection, const GreyValuesError & error);

/** Calls `work`, which reads the voxels of the file at `path`, and returns its result. As in Naming, an Error from it
 * becomes a FileError. One for grey values becomes a GreyFileError. */
template <typename TWork>
auto
ReadingLabels(const std::string & path, const Selection & selection, const TWork & work)
{
  return Naming(path, [&] {
    try
    {
      return work();
    }
    catch (const GreyValuesError & error)
    {
      RefuseGreyValues(path, selection, error);
    }
  });
}

/** Throws Error if the selection names segments. Call it for a file that has none. */
void
RequireNoSegments(const Selection & selection);

/** Returns the rule by which the pixels of an image become labels. */
detail::Reading
ReadingOf(const ImageHeader & header, const Selection & selection);

/** Returns whether an opened file has segments. */
bool
IsSegmentation(const std::string & path, const OpenedImage & image);

/** Returns whether an opened file is to be read as its segments. A threshold makes a plain image of a .seg.nrrd,
 * whereas a DICOM SEG has used it already, on its fractions. */
bool
IsReadAsSegments(const std::string & path, const OpenedImage & image, const Selection & selection);

/** Removes the fields by which 3D Slicer describes a segmentation and its segments. */
void
RemoveSegmentFields(Fields & fields);

/** Returns the file's pixel type, or a wider one if a new segment has got a value that a byte cannot hold. */
PixelType
FitPixelType(const Segmentation & segmentation);

/** Reads the layers of a segmentation, and marks the selection's segments as chosen. Throws Error. */
Segmentation
ReadSegments(const OpenedImage & image, const Selection & selection, const Context & context);

} // namespace dexel::io

#endif
