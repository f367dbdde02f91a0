// The diagram sweep, which dilates as in Chen, Panozzo and Dumas, "Half-Space Power Diagrams and Discrete Surface
// Offsets". docs/method.md lists where it departs from the paper.
#ifndef dexelDiagramSweep_h
#define dexelDiagramSweep_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelRays.h"

namespace dexel::detail
{

/** Returns the dilation on the same rows and slices, cut to `limits` along the rays. T is std::int32_t or double. The
 * kernel must not be empty. */
template <typename T>
Rays<Run<T>>
SweepDiagrams(const Rays<Run<T>> & rays, const Run<T> & limits, const Kernel & kernel, const Task & task);

} // namespace dexel::detail

#endif
