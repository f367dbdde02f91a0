// The run sweep, which dilates rays that are held as runs. It is the tuned method for solids, whose runs have real
// ends.
#ifndef dexelRunSweep_h
#define dexelRunSweep_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelRays.h"

namespace dexel::detail
{

/** Returns the dilation on the same rows and slices, cut to `limits` along the rays. Its cost follows the number of
 * runs times the radius, and it stores no intermediate result. T is std::int32_t or double. The kernel must not be
 * empty. */
template <typename T>
Rays<Run<T>>
SweepRuns(const Rays<Run<T>> & rays, const Run<T> & limits, const Kernel & kernel, const Task & task);

} // namespace dexel::detail

#endif
