// One segment as a value of its own, for a front end that takes segments out of a segmentation, works on them, and
// puts the results back. A structure keeps its contours on the way.
#ifndef dexelSingleSegment_h
#define dexelSingleSegment_h

#include "dexelRun.h"

namespace dexel::detail
{

/** Its voxels have the label 1. To a step that knows nothing of segments, it is that label image. */
struct SingleSegment : LabelImage
{
  /** The contours that the voxels were filled from, if any. */
  std::shared_ptr<const PlanarContours> contours{};

  /** What notes call it. */
  std::string name{};

  /** It comes from DICOM, and so is meant for treatment planning. */
  bool fromDicom = false;
};

/** Returns the segment at `index` in the list of segments. */
DEXEL_EXPORT SingleSegment
TakeSegment(const Segmentation & segmentation, std::size_t index, const Context & context);

/** Gives the segment at `index` the voxels and contours of `segment`, in a layer of its own. It keeps its name, value
 * and fields. The index after the last adds a segment that has the name of `segment`. The grid grows if the voxels
 * reach beyond it. Throws Error if they lie on another lattice, or if the new name is taken. */
DEXEL_EXPORT void
PutSegment(Segmentation & segmentation, std::size_t index, const SingleSegment & segment, const Context & context);

/** Removes the segment at `index`. */
DEXEL_EXPORT void
RemoveSegment(Segmentation & segmentation, std::size_t index, const Context & context);

/** Gives the segment at `index` the role and the colour that `step` has, as far as it has them. */
DEXEL_EXPORT void
DescribeSegment(Segmentation & segmentation, std::size_t index, const Step & step, const Context & context);

/** Changes a request whose first input is `first`, so that it runs as it would on that segment within its file. An
 * image that was wanted then comes as a segmentation of one segment. `second` is the second input if that is a
 * segment too, and otherwise null. A step whose result is no segment or mesh, such as a map, is left as it is. */
DEXEL_EXPORT void
TreatAsSegment(const Step &          step,
               const SingleSegment & first,
               const SingleSegment * second,
               Inputs &              inputs,
               Wanted &              wanted);

} // namespace dexel::detail

#endif
