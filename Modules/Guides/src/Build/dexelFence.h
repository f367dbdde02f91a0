#ifndef dexelFence_h
#define dexelFence_h

#include "Build/dexelIndexedMesh.h"

namespace dexel::detail
{

// The footprint of a closed curve on the bone. Coordinates are those of a Frame along the insertion, and `reach` is how
// far the base stands off the bone.

/** Points along the curve, at most `gap` apart unless that takes more than about 10,000. */
std::vector<Vector>
DivideCurve(std::vector<Vector> curve, double gap);

/** Holds the fence. It has no bound against the insertion. It is empty if the curve encloses no area. */
Bounds
FenceBounds(const std::vector<Vector> & curve, double reach);

/** A closed surface that leaves the bone squarely along the curve, so that the base keeps its thickness up to its rim,
 * on a steep side as on the top. Above the base and below the curve it runs along the insertion. */
Mesh
BuildFence(const std::vector<Vector> & curve, double reach, const IndexedMesh & anatomy);

} // namespace dexel::detail

#endif
