// The envelope sweep, which dilates a mask by a separable distance transform. Its cost does not grow with the radius.
#ifndef dexelEnvelopeSweep_h
#define dexelEnvelopeSweep_h

#include "Storage/dexelBits.h"
#include "Sweeps/Envelope/dexelStepCosts.h"

namespace dexel::detail
{

/** Returns the dilation of a mask on `target`. Both boxes count from the mask's first voxel, and neither may be empty.
 * \param source A box within the mask that holds all of its voxels that are in reach of the target.
 * \param kernel The kernel, fitted to a box that encloses both the source and the target.
 * \param target The box of the result, which may reach outside the mask.
 * \param open The rows to find for each word of the target, from FindOpenRows. The dilation is known to cover all the
 *   others. If it is empty, every row is found. */
Bits
SweepEnvelope(const Bits &                               mask,
              const Box &                                source,
              const FixedKernel &                        kernel,
              const Box &                                target,
              const Task &                               task,
              const std::vector<std::vector<VoxelRun>> & open = {});

} // namespace dexel::detail

#endif
