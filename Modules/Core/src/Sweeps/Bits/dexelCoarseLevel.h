// Bounds a dilation from inside and from outside, cheaply, by dilating the mask at an eighth of its resolution.
#ifndef dexelCoarseLevel_h
#define dexelCoarseLevel_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelBits.h"

#include <optional>

namespace dexel::detail
{

/** Finds the parts of `box` that still need an exact sweep. Returns, for each word along the box's rays, the ranges of
 * rows in which the dilation may miss a voxel. It is proven to cover the other rows in every slice of the box. */
std::vector<std::vector<VoxelRun>>
FindOpenRows(const Bits & mask, const Kernel & kernel, const Box & box, const Task & task);

/** Returns a mask that holds the whole dilation, and up to some twenty voxels around it. Returns nullopt if the kernel
 * is so small that this excess would be a large share of it. */
std::optional<Bits>
DilateRoughly(const Bits & mask, const Kernel & kernel, const Task & task);

} // namespace dexel::detail

#endif
