// Finds where labels meet each other or the background, as the pairs of neighbouring voxels that differ. Eroding
// several labels at once starts from these pairs.
#ifndef dexelLabelEdges_h
#define dexelLabelEdges_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelLabelData.h"

namespace dexel::detail
{

/** The edges of a label image. Every mask has the size of the image. */
struct LabelEdges
{
  /** The voxels that are not background. */
  Bits labelled;

  /** For each axis, one voxel of each pair of neighbours along that axis whose values differ. */
  std::array<Bits, 3> pairs;

  /** The bitwise OR of all the pixels. */
  std::uint64_t valueBits = 0;
};

/** Returns the edges of labels that are held as runs, for an erosion by `kernel`. Of each pair, it marks the voxel that
 * Kernel::ForPairs expects for the reflected kernel. */
LabelEdges
FindEdges(const LabelData & labels, const Kernel & kernel, const Task & task);

/** Returns the edges of an image of integer pixels, in the same way. */
LabelEdges
FindEdges(const ConstPixels & pixels, const Index & size, const Kernel & kernel, const Task & task);

} // namespace dexel::detail

#endif
