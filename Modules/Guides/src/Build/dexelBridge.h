// Lays a bridge: a round bar that joins pads, and that rises over whatever lies in its way.
#ifndef dexelBridge_h
#define dexelBridge_h

#include "Build/dexelConvex.h"
#include "Build/dexelIndexedMesh.h"

namespace dexel::detail
{

/** A surface, and the distance in millimetres that the bar must keep from it. */
struct Obstacle
{
  const IndexedMesh * surface;
  double              distance;
};

/** Returns the balls and cylinders of a bar through the points. It is raised like a taut string wherever it would touch
 * an obstacle or lie behind it. Coordinates are those of a Frame along the insertion. */
std::vector<Convex>
LayBridge(const std::vector<Vector> & points, double diameter, const std::vector<Obstacle> & obstacles);

} // namespace dexel::detail

#endif
