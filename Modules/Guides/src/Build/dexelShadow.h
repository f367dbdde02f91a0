#ifndef dexelShadow_h
#define dexelShadow_h

#include "Build/dexelConvex.h"
#include "Search/dexelBallDrop.h"

namespace dexel::detail
{

/** All that lies within the ball's radius of the triangles, swept along axis 0 as far as the depth `end`, which may be
 * infinite. The grid lies along the mesh's own axes and starts at index zero. Rays along axis 0 are exact, and the
 * others are within 1/32 of the pitch, also on walls that run along the sweep. Unless `wanted` is empty, the result is
 * right only inside those shapes. */
SolidData
CastShadow(const BallDrop & drop, double end, const std::vector<Convex> & wanted, const Grid & grid, const Task & task);

/** Its boundary, but for the end. The drop must outlive it. */
Surface
SurfaceOfShadow(const BallDrop & drop, double radius);

} // namespace dexel::detail

#endif
