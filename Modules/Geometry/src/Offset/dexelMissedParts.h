#ifndef dexelMissedParts_h
#define dexelMissedParts_h

#include "Offset/dexelSkin.h"

namespace dexel::detail
{

/** Points on the skin that no ray of the cast solid came near: specks and wires thinner than the pitch.
 * They hold no node, but what a dilation grows from them does. */
std::vector<Vector>
FindMissedPoints(const SolidData & cast, const Skin & skin, const Task & task);

/** Adds most of the shape around each point to the rays along axis 0, and nothing outside it. RefineEnds does the rest.
 */
void
GrowMissedPoints(SolidData & grown, const std::vector<Vector> & points, const Radii & radii, const Task & task);

} // namespace dexel::detail

#endif
