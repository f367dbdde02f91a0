// What a mask at an eighth of its resolution proves about a dilation.
#ifndef dexelCoarseLevel_h
#define dexelCoarseLevel_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelBits.h"

namespace dexel::detail
{

/** For each word of the box's rays, the rows where the dilation may miss a voxel. It covers the other rows in every
 * slice of the box. */
std::vector<std::vector<VoxelRun>>
FindOpenRows(const Bits & mask, const Kernel & kernel, const Box & box, const Task & task);

} // namespace dexel::detail

#endif
