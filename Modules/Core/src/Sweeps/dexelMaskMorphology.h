#ifndef dexelMaskMorphology_h
#define dexelMaskMorphology_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelBits.h"
#include "dexelEnums.h"

namespace dexel::detail
{

/** By the bit sweep or the run sweep, whichever will be faster, or by the paper's diagrams if the method says so. */
Bits
Dilate(const Bits & mask, const Kernel & kernel, Method method, const Task & task);

/** The voxels that stay in the mask wherever the kernel moves them; the outside of the image counts as mask. */
Bits
Erode(const Bits & mask, const Kernel & kernel, Method method, const Task & task);

/** Clears the voxels that the kernel can move out of the image. */
void
ClearBorder(Bits & mask, const Kernel & kernel, const Task & task);

/** The box with the kernel's reach added on each side. */
Box
Grow(const Box & box, const Kernel & kernel);

} // namespace dexel::detail

#endif
