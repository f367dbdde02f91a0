#ifndef dexelRowSweep_h
#define dexelRowSweep_h

#include "dexelBits.h"
#include "dexelKernel.h"

#include <optional>

namespace dexel::detail
{

/** Dilates with rays held as one byte a voxel, a vector at a time. Its cost does not depend on the number of runs, but
 * grows with the square of the radius. Gives nothing if the radius does not fit a byte or there are no vectors. */
std::optional<Bits>
SweepRows(const Bits & bits, const Kernel & kernel, const Task & task);

} // namespace dexel::detail

#endif
