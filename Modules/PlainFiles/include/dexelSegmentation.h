// A segmentation together with what its file says, and the fields by which Slicer's .seg.nrrd describes segments. The
// rules for segments and layers are in the pipeline's dexelSegments.h.
#ifndef dexelSegmentation_h
#define dexelSegmentation_h

#include "dexelImageFile.h"
#include "dexelImageHeader.h"
#include "dexelSegments.h"

namespace dexel::io
{

using detail::MakeColour;
using detail::Segment;

struct Segmentation : detail::Segmentation
{
  /** Its fields are those that belong to no segment. */
  ImageHeader header{};

  /** The index, in the reference image, of index zero of the grid. */
  Index offset{ 0, 0, 0 };
};

/** Returns whether a file of this name and header holds segments. */
bool
IsSegmentation(const std::string & path, const ImageHeader & header);

/** Returns the segments that a header describes, with no layers yet. Throws Error for fields that contradict each other
 * or the header. */
Segmentation
ParseSegments(const ImageHeader & header);

/** Returns the header to write. Labels that no segment describes get one. */
ImageHeader
DescribeSegments(Segmentation segmentation);

/** Returns segments that come from no file, with a header that has only their grid and pixel type. */
Segmentation
WithNewHeader(detail::Segmentation segments);

} // namespace dexel::io

#endif
