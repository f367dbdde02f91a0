#ifndef dexelEnvelope_h
#define dexelEnvelope_h

#include "Build/dexelConvex.h"
#include "Search/dexelPacketSearch.h"
#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** All that lies within `reach` of the triangles, right only where `wanted` and `bounds` overlap. The grid is as for
 * CastShadow.
 *
 * A base stands some thirty rays off the bone, and a surface so far off bends gently. The rays therefore take their
 * ends from exact distances at every few nodes, to an eighth of the pitch, at a small part of a sweep's cost. Only
 * creases are rounded, which adds material. */
SolidData
CastEnvelope(const PacketSearch & search,
             double               reach,
             const Convex &       wanted,
             const Bounds &       bounds,
             const Grid &         grid,
             const Task &         task);

} // namespace dexel::detail

#endif
