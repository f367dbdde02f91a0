// The side of a pad that is drawn as a closed curve. It is called a fence, since it is made of posts that stand on the
// anatomy along the curve. Coordinates are those of a Frame along the insertion, and `reach` is how far the base's
// outer face stands off the anatomy.
#ifndef dexelFence_h
#define dexelFence_h

#include "Build/dexelIndexedMesh.h"

namespace dexel::detail
{

/** Returns points along a closed curve, at most `gap` apart unless that takes more than about 10,000. */
std::vector<Vector>
DivideCurve(std::vector<Vector> curve, double gap);

/** Returns a box that holds the fence, and has no end against the insertion. It is empty if the curve
 * encloses no area. */
Bounds
FenceBounds(const std::vector<Vector> & curve, double reach);

/** Returns a closed surface that leaves the bone squarely along the curve. The base thus keeps its thickness up to its
 * rim, on a steep side as on the top. Above the base and below the curve it runs along the insertion. */
Mesh
BuildFence(const std::vector<Vector> & curve, double reach, const IndexedMesh & anatomy);

} // namespace dexel::detail

#endif
