// Dilation and erosion of several labels at once.
#ifndef dexelLabelMorphology_h
#define dexelLabelMorphology_h

#include "Labels/dexelLabelEdges.h"
#include "dexelEnums.h"

namespace dexel::detail
{

/** Returns the labels, on their own box, with each background voxel given the nearest label in reach. The smaller label
 * wins a tie. */
LabelData
DilateLabels(const LabelData & labels, const Kernel & kernel, Method method, const Task & task);

/** Does what DilateLabels does, but writes the gained voxels straight to integer pixels that hold the labels already.
 * That spares making runs of the result. The labels must be held as runs. */
void
PaintGrowth(const LabelData & labels, const Kernel & kernel, Method method, const Pixels & pixels, const Task & task);

/** Erodes each label alone, and returns the voxels that have only their own label in reach within the image. `edges`
 * must have been found for the same kernel. */
Bits
Erode(LabelEdges edges, const Kernel & kernel, Method method, const Task & task);

/** Sets `runs` to the runs of two rays that do not overlap, and joins those that touch and have one label. If `values`
 * is not empty, the labels of `second` are indices into it. */
void
MergeDisjoint(Ray<LabelRun>              first,
              Ray<LabelRun>              second,
              const std::vector<Label> & values,
              std::vector<LabelRun> &    runs);

} // namespace dexel::detail

#endif
