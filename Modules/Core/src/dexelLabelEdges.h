#ifndef dexelLabelEdges_h
#define dexelLabelEdges_h

#include "dexelKernel.h"
#include "dexelLabelData.h"

namespace dexel::detail
{

struct LabelEdges
{
  Bits labelled;
  /** For each axis, one voxel of each pair of neighbours along it that differ. */
  std::array<Bits, 3> pairs;
};

/** For labels that are held as runs. `sides` says which voxel of a pair is marked. */
LabelEdges
FindEdges(const LabelData & labels, const std::array<Side, 3> & sides, const Task & task);

} // namespace dexel::detail

#endif
