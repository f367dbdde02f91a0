// Dilation of run-length encoded rays, by half-sweeps across slices and then across rows.
#ifndef dexelRunSweep_h
#define dexelRunSweep_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelRays.h"

namespace dexel::detail
{

/** The tuned dilation of runs, cut to `limits` along the rays. Its cost follows the number of runs times the radius,
 * and it holds no intermediate. The kernel holds its centre. */
RealRays
SweepRuns(const RealRays & rays, const RealRun & limits, const Kernel & kernel, const Task & task);

VoxelRays
SweepRuns(const VoxelRays & rays, const VoxelRun & limits, const Kernel & kernel, const Task & task);

} // namespace dexel::detail

#endif
