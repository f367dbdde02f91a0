// For operations that treat each label alone: cuts an image into parts, draws each as a mask, and shares them among the
// threads.
#ifndef dexelLabelParts_h
#define dexelLabelParts_h

#include "Storage/dexelLabelData.h"

namespace dexel::detail
{

/** What is treated alone: a whole label, or one cluster of a scattered label (see dexelClusters.h). */
struct LabelPart
{
  Label label;

  /** The label's place among all the labels, in order of rising value. */
  std::size_t rank;

  /** A box that holds the part, and no other voxel of the label. It counts from the image's first voxel. */
  Box bounds;

  std::int64_t voxels;
};

/** Returns the parts of the labels, each with the smallest bounds. The cost of a part follows the volume of its bounds,
 * so scattered labels are split into clusters if their bounds add up to more than the image.
 * \param summaries The result of Summarize for the labels.
 * \param gaps How far apart two parts of one label must be, as for FindClusters. */
std::vector<LabelPart>
ListParts(const LabelData & labels, const std::vector<LabelSummary> & summaries, const Index & gaps, const Task & task);

/** Returns the voxels of a part as a mask on `frame`, which must hold the part's bounds. */
Bits
DrawPart(const LabelData & labels, const LabelPart & part, const Box & frame, const Task & task);

/** Calls body(index, task) for each part of an image of this size, with a share of the progress. Small parts run in
 * parallel. One that spans half of the image or more runs alone, since it keeps the threads busy by itself, and several
 * at once would take too much memory. */
void
ForParts(const std::vector<LabelPart> &                         parts,
         const Index &                                          size,
         const Task &                                           task,
         const std::function<void(std::size_t, const Task &)> & body);

} // namespace dexel::detail

#endif
