#ifndef dexelMissedParts_h
#define dexelMissedParts_h

#include "Solids/dexelSolidData.h"
#include "dexelMesh.h"

namespace dexel::detail
{

/** Points on the chosen triangles that no ray of the cast solid came near: specks and wires thinner than the pitch.
 * They hold no node, but what a dilation grows from them does. */
std::vector<Vector>
FindMissedPoints(const SolidData & cast, const Mesh & mesh, const std::vector<bool> & chosen, const Task & task);

/** Adds most of a ball around each point to the rays along axis 0, and nothing outside it. RefineEnds does the rest. */
void
GrowMissedPoints(SolidData & grown, const std::vector<Vector> & points, double radius, const Task & task);

} // namespace dexel::detail

#endif
