// Bit-parallel dilation: shifts and unions of packed rows, over a decomposition of the kernel into rectangles.
#ifndef dexelBitSweep_h
#define dexelBitSweep_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelBits.h"

namespace dexel::detail
{

/** Dilates rays held as bits, hundreds of voxels an instruction. Its cost does not depend on the number of runs, but
 * grows with the square of the radius. The kernel holds its centre, and the image has voxels. */
Bits
SweepBits(const Bits & bits, const Kernel & kernel, const Task & task);

} // namespace dexel::detail

#endif
