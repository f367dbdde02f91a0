#ifndef dexelShadow_h
#define dexelShadow_h

#include "Build/dexelConvex.h"
#include "Solids/dexelSolidData.h"
#include "dexelMesh.h"

namespace dexel::detail
{

/** All that lies within `radius` of the triangles, swept along axis 0 as far as the depth `end`, which may be infinite.
 * The grid lies along the mesh's own axes and starts at index zero. Rays along axis 0 are exact, and the others are
 * within 1/32 of the pitch, also on walls that run along the sweep. Unless `wanted` is empty, the result is
 * right only inside those shapes. */
SolidData
CastShadow(const Mesh &                mesh,
           double                      radius,
           double                      end,
           const std::vector<Convex> & wanted,
           const Grid &                grid,
           const Task &                task);

} // namespace dexel::detail

#endif
