#ifndef dexelBridge_h
#define dexelBridge_h

#include "Build/dexelConvex.h"
#include "Build/dexelIndexedMesh.h"

namespace dexel::detail
{

/** The balls and cylinders of a bar through the points. It is raised like a taut string wherever it would touch the
 * anatomy or lie behind it. Coordinates are those of a Frame along the insertion. */
std::vector<Convex>
LayBridge(const std::vector<Vector> & points, double diameter, double clearance, const IndexedMesh & anatomy);

} // namespace dexel::detail

#endif
