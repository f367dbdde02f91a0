// Dilation of rays that are held as runs, by the run sweep or by the published diagrams. A sweep is a pass across the
// rays that carries along only the runs that can still reach; docs/method.md describes each.
#ifndef dexelSweep_h
#define dexelSweep_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelRays.h"
#include "dexelEnums.h"

namespace dexel::detail
{

/** Returns the union of the kernel placed at every point of every run, on the same rows and slices. Nothing is cut off
 * along the rays. To erode, dilate the complement by the reflected kernel. */
RealRays
Dilate(const RealRays & rays, const Kernel & kernel, Method method, const Task & task);

/** Returns the dilation of runs of whole voxels, on the same rows and slices, and cut to [0, length) along the rays. */
VoxelRays
Dilate(const VoxelRays & rays, int length, const Kernel & kernel, Method method, const Task & task);

} // namespace dexel::detail

#endif
