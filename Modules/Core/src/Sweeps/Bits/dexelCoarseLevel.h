// What a mask at an eighth of its resolution proves about a dilation.
#ifndef dexelCoarseLevel_h
#define dexelCoarseLevel_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelBits.h"

#include <optional>

namespace dexel::detail
{

/** For each word of the box's rays, the rows where the dilation may miss a voxel. It covers the other rows in every
 * slice of the box. */
std::vector<std::vector<VoxelRun>>
FindOpenRows(const Bits & mask, const Kernel & kernel, const Box & box, const Task & task);

/** A mask that holds the whole dilation, and up to some twenty voxels around it. None if the kernel is so small that
 * this would be a large share. */
std::optional<Bits>
DilateRoughly(const Bits & mask, const Kernel & kernel, const Task & task);

} // namespace dexel::detail

#endif
