#ifndef dexelFence_h
#define dexelFence_h

#include "Mesh/dexelVectors.h"
#include "dexelMesh.h"

namespace dexel::detail
{

// The footprint of a closed curve on the bone. Coordinates are those of a Frame along the insertion, and `reach` is how
// far the base stands off the bone.

/** Holds the fence. It has no bound against the insertion. Throws Error if the curve encloses no area. */
Bounds
FenceBounds(const std::vector<Vector> & curve, double reach);

/** A closed surface that leaves the bone squarely along the curve, so that the base keeps its thickness up to its rim,
 * on a steep side as on the top. Above the base and below the curve it runs along the insertion. */
Mesh
BuildFence(const std::vector<Vector> & curve, double reach, const Mesh & anatomy);

} // namespace dexel::detail

#endif
