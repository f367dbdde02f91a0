// Where labels meet each other or the background: the pairs of neighbours that differ.
#ifndef dexelLabelEdges_h
#define dexelLabelEdges_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelLabelData.h"

namespace dexel::detail
{

struct LabelEdges
{
  Bits labelled;
  /** For each axis, one voxel of each pair of neighbours along it that differ. */
  std::array<Bits, 3> pairs;

  /** The bits that are set in any pixel. */
  std::uint64_t valueBits = 0;
};

/** For labels that are held as runs. A pair is marked where Kernel::ForPairs wants it, for an erosion by `kernel`. */
LabelEdges
FindEdges(const LabelData & labels, const Kernel & kernel, const Task & task);

/** The same for integer pixels. */
LabelEdges
FindEdges(const ConstPixels & pixels, const Index & size, const Kernel & kernel, const Task & task);

} // namespace dexel::detail

#endif
