// Dilation and erosion of masks. This is the one place that chooses which sweep dilates a mask.
#ifndef dexelMaskMorphology_h
#define dexelMaskMorphology_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelBits.h"
#include "dexelEnums.h"

namespace dexel::detail
{

/** Returns the dilation on `box`, which counts from the mask's first voxel and may reach outside the mask. Method::Auto
 * takes the sweep that is expected to be fastest, and Method::PowerDiagram takes the published algorithm. */
Bits
Dilate(const Bits & mask, const Kernel & kernel, const Box & box, Method method, const Task & task);

/** Returns the dilation on the mask's own box. */
Bits
Dilate(const Bits & mask, const Kernel & kernel, Method method, const Task & task);

/** Returns the voxels from which the whole kernel lies within the mask. The outside of the image counts as mask. */
Bits
Erode(const Bits & mask, const Kernel & kernel, Method method, const Task & task);

/** Clears the voxels of `mask` that the dilation of `seeds` covers. The two have the same size. */
void
ClearReach(Bits & mask, const Bits & seeds, const Kernel & kernel, Method method, const Task & task);

/** Clears the voxels from which the kernel reaches outside the image. */
void
ClearBorder(Bits & mask, const Kernel & kernel, const Task & task);

/** Returns the kernel of a voxel and the neighbours that share a face with it, in an image of this dimension. Erosion
 * by it removes a mask's surface. */
Kernel
FaceNeighbours(unsigned int dimension);

/** Returns the box with the kernel's reach added on each side. An empty box stays as it is. */
Box
Grow(const Box & box, const Kernel & kernel);

} // namespace dexel::detail

#endif
