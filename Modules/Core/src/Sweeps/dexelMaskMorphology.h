// Dilation and erosion of masks, and the one choice of sweep for them.
#ifndef dexelMaskMorphology_h
#define dexelMaskMorphology_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelBits.h"
#include "dexelEnums.h"

namespace dexel::detail
{

/** The dilation on `box`, which may reach outside the mask. It takes the sweep that will be fastest, or the paper's
 * diagrams if the method says so. */
Bits
Dilate(const Bits & mask, const Kernel & kernel, const Box & box, Method method, const Task & task);

/** On the mask's own box. */
Bits
Dilate(const Bits & mask, const Kernel & kernel, Method method, const Task & task);

/** The voxels that stay in the mask wherever the kernel moves them; the outside of the image counts as mask. */
Bits
Erode(const Bits & mask, const Kernel & kernel, Method method, const Task & task);

/** Clears the voxels that a dilation of the seeds would cover. */
void
ClearReach(Bits & mask, const Bits & seeds, const Kernel & kernel, Method method, const Task & task);

/** Clears the voxels that the kernel can move out of the image. */
void
ClearBorder(Bits & mask, const Kernel & kernel, const Task & task);

/** The box with the kernel's reach added on each side. */
Box
Grow(const Box & box, const Kernel & kernel);

} // namespace dexel::detail

#endif
