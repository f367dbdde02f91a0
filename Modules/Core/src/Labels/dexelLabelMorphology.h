// Dilation and erosion of several labels at once.
#ifndef dexelLabelMorphology_h
#define dexelLabelMorphology_h

#include "Labels/dexelDenseLabels.h"
#include "Labels/dexelLabelEdges.h"
#include "dexelEnums.h"

namespace dexel::detail
{

/** Each background voxel takes the nearest label in reach, the smaller on a tie. */
LabelData
DilateLabels(const LabelData & labels, const Kernel & kernel, Method method, const Task & task);

/** The same for several labels that integer pixels hold already: it writes what they gain, and makes no runs of it. */
void
PaintGrowth(const LabelData & labels, const Kernel & kernel, Method method, const Pixels & pixels, const Task & task);
void
PaintGrowth(const DenseLabels & labels, const Kernel & kernel, Method method, const Pixels & pixels, const Task & task);

/** The voxels that have only their own label in reach within the image. */
Bits
Erode(LabelEdges edges, const Kernel & kernel, Method method, const Task & task);

/** Sets `runs` to those of two rays that do not overlap. The second's labels are places in `values`, if there are any.
 */
void
JoinApart(Ray<LabelRun> first, Ray<LabelRun> second, const std::vector<Label> & values, std::vector<LabelRun> & runs);

} // namespace dexel::detail

#endif
