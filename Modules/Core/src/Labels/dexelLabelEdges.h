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
};

/** For labels that are held as runs. A pair is marked on the kernel's longer side, as Kernel::ForPairs wants it. */
LabelEdges
FindEdges(const LabelData & labels, const Kernel & kernel, const Task & task);

/** The same for integer pixels. */
LabelEdges
FindEdges(const ConstPixels & pixels, const Index & size, const Kernel & kernel, const Task & task);

} // namespace dexel::detail

#endif
