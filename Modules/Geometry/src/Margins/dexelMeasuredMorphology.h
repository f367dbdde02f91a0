// The five operations on label images, with a choice of what their distances are measured from and how they are rounded
// to whole voxels.
#ifndef dexelMeasuredMorphology_h
#define dexelMeasuredMorphology_h

#include "Contour/dexelGreyEdge.h"
#include "Storage/dexelLabelData.h"
#include "dexelMorphology.h"

namespace dexel::detail
{

/** How the distances of an operation become voxels. */
struct Measuring
{
  /** Measure from each label's smooth surface, and not from the centres of its voxels. */
  bool fromSurface = false;

  /** Change every voxel that the margin enters, and not only those whose centres it covers. The margin is then never
   * less than was asked. It applies to a dilation, an erosion, and the offsets of a shell that make its wall thicker.
   */
  bool roundOutward = false;

  /** If it is set, the surface that is measured from follows this edge. */
  const GreyEdge * edge = nullptr;
};

/** Returns the result of the operation on `frame`, a box of the labels' lattice that holds their own box. Every label
 * acts: `labels`, `binary`, `overwrite` and `mask` of the morphology are for the caller to apply.
 *
 * Growth takes only background, and the nearest label wins it, the smaller on a tie. Throws Error for an opening or a
 * closing that is to be rounded outward, and as GreyEdgeReader does. */
LabelData
OperateMeasured(const LabelData &  labels,
                const Morphology & morphology,
                const Measuring &  measuring,
                const Box &        frame,
                const Task &       task);

/** Returns a box that holds all that labels within `bounds` can grow to. When measuring from the surface, it may be a
 * voxel larger on each side than they do. */
Box
MeasuredGrowthOf(const Box & bounds, const Grid & grid, const Morphology & morphology, const Measuring & measuring);

} // namespace dexel::detail

#endif
