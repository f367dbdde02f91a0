#ifndef dexelRefineEnds_h
#define dexelRefineEnds_h

#include "Solids/dexelSolidData.h"
#include "dexelMesh.h"

namespace dexel::detail
{

/** Moves the ends of runs that have been dilated by `radius` outward, to that distance from the chosen triangles.
 *
 * A sweep knows only the points where rays met the mesh, so it falls short wherever the nearest point lies between
 * rays, above all at sharp edges. Each end moves to where its ray leaves the ball around its nearest point. That ball
 * lies inside the true offset, so an end can never go too far. The result is reconciled. */
void
RefineEnds(SolidData & grown, const Mesh & mesh, const std::vector<bool> & chosen, double radius, const Task & task);

} // namespace dexel::detail

#endif
