// Casts the outer face of a guide's base: an offset of the anatomy by many times the pitch of the rays.
#ifndef dexelFarOffset_h
#define dexelFarOffset_h

#include "Build/dexelConvex.h"
#include "Search/dexelPacketSearch.h"
#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** Returns all that lies within `reach` of the triangles. It is right only where `wanted` and `bounds` overlap. The
 * grid lies along the coordinate axes, and starts at index zero.
 *
 * A base stands some thirty rays off the bone, and a surface so far off bends gently. The rays therefore take their
 * ends from exact distances at every few nodes, to an eighth of the pitch, at a small part of a sweep's cost. Only
 * creases are rounded, which adds material. */
SolidData
CastFarOffset(const PacketSearch & search,
              double               reach,
              const Convex &       wanted,
              const Bounds &       bounds,
              const Grid &         grid,
              const Task &         task);

} // namespace dexel::detail

#endif
