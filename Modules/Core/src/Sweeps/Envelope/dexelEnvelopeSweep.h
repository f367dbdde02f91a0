// Dilation of a mask by a separable distance transform, whose cost does not follow the radius.
#ifndef dexelEnvelopeSweep_h
#define dexelEnvelopeSweep_h

#include "Storage/dexelBits.h"
#include "Sweeps/Envelope/dexelStepCosts.h"

namespace dexel::detail
{

/** The dilation on `target`, which may reach outside the mask. `source` lies within the mask, and holds all its voxels
 * that are in reach of the target. Neither box is empty, and the kernel is fitted to one that encloses both.
 *
 * `open`, if given, has some rows for each word of the target, and the dilation is known to cover all the others. */
Bits
SweepEnvelope(const Bits &                               mask,
              const Box &                                source,
              const FixedKernel &                        kernel,
              const Box &                                target,
              const Task &                               task,
              const std::vector<std::vector<VoxelRun>> & open = {});

} // namespace dexel::detail

#endif
