// Dilation as in Chen, Panozzo and Dumas, "Half-Space Power Diagrams and Discrete Surface Offsets".
#ifndef dexelDiagramSweep_h
#define dexelDiagramSweep_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelRays.h"

namespace dexel::detail
{

/** Cut to `limits` along the rays. The kernel holds its centre. */
template <typename T>
Rays<Run<T>>
SweepDiagrams(const Rays<Run<T>> & rays, const Run<T> & limits, const Kernel & kernel, const Task & task);

} // namespace dexel::detail

#endif
