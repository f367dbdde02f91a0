// Dilations that are not the same everywhere: by a map of radii, and round a barrier.
#ifndef dexelUnevenDilation_h
#define dexelUnevenDilation_h

#include "Steps/dexelCalls.h"
#include "Steps/dexelOffsetPlan.h"

namespace dexel::detail
{

/** Returns whether there is a barrier or a radius map. */
inline bool
IsUneven(const Companions & companions)
{
  return companions.barrier || companions.radiusMap;
}

/** Throws Error if a step that has a barrier or a radius map also has an option that cannot go with it. */
void
RequireValidUneven(const Step & step, const Companions & companions);

/** Returns the dilation of labels that all act, on the box `output`. The call must have a barrier or a radius map.
 * Throws Error if that image does not fit the input. */
LabelData
DilateUnevenly(const LabelData & acting, const OffsetPlan & plan, const Box & output, const VoxelCall & call);

} // namespace dexel::detail

#endif
