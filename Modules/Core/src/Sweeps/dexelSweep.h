// Dilation of rays: the Minkowski sum with a kernel, by the run sweep or by the published diagrams.
#ifndef dexelSweep_h
#define dexelSweep_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelRays.h"
#include "dexelEnums.h"

namespace dexel::detail
{

/** The union of the kernel placed at every point of every run, on the same rows and slices. Nothing is cut along the
 * rays. To erode, dilate the complement by the reflected kernel. */
RealRays
Dilate(const RealRays & rays, const Kernel & kernel, Method method, const Task & task);

/** The same for voxels, cut to [0, length) along the rays. */
VoxelRays
Dilate(const VoxelRays & rays, int length, const Kernel & kernel, Method method, const Task & task);

} // namespace dexel::detail

#endif
