// The shadow of a mesh: all that lies behind it as it is seen along axis 0. It is the mesh with its undercuts filled.
#ifndef dexelShadow_h
#define dexelShadow_h

#include "Build/dexelConvex.h"
#include "Search/dexelBallDrop.h"

namespace dexel::detail
{

/** Returns all that lies within the dropped ball's radius of the triangles, swept along axis 0 as far as the depth
 * `end`, which may be infinite.
 *
 * The grid lies along the mesh's own axes and starts at index zero. Rays along axis 0 are exact. The others are within
 * 1/32 of the pitch, also on walls that run along the sweep. Unless `wanted` is empty, the result is right only inside
 * those shapes. */
SolidData
CastShadow(const BallDrop & drop, double end, const std::vector<Convex> & wanted, const Grid & grid, const Task & task);

/** Returns the exact surface of such a shadow, but for its far end. `radius` is that of the drop, which
 * must outlive it. */
Surface
SurfaceOfShadow(const BallDrop & drop, double radius);

} // namespace dexel::detail

#endif
