// The bit sweep, which dilates a mask by shifts and unions of its packed rows.
#ifndef dexelBitSweep_h
#define dexelBitSweep_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelBits.h"

namespace dexel::detail
{

/** Returns the dilation of a mask on its own box. It handles hundreds of voxels in one instruction. Its cost does not
 * depend on the number of runs, but grows with the square of the radius. Neither the kernel nor the image may be
 * empty. */
Bits
SweepBits(const Bits & bits, const Kernel & kernel, const Task & task);

} // namespace dexel::detail

#endif
