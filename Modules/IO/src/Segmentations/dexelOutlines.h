#ifndef dexelOutlines_h
#define dexelOutlines_h

#include "Storage/dexelBits.h"

// Between masks and closed polygons, and between masks on different grids. Coordinates are in voxels, whose centres are
// whole.
namespace dexel::io
{

using Outline = std::vector<std::array<double, 2>>;

/** Sets the voxels of a slice whose centres lie inside an odd number of the outlines. */
void
FillOutlines(const std::vector<Outline> & outlines, detail::Bits & mask, std::int64_t slice);

/** One outline for each piece of a slice, along the voxels' edges. Each hole is joined to it by a keyhole of no width,
 * so the outlines give the same voxels whether a reader unites them or counts even and odd. `bounds` holds the mask. */
std::vector<Outline>
TraceOutlines(const detail::Bits & mask, const Box & bounds, std::int64_t slice);

/** The continuous index of a point, from the start of the grid's box. */
Vector
ToIndex(const Grid & grid, const Vector & point);

/** Sets each voxel of `to` whose centre lies in a set voxel of `from`. Returns whether `to` has room for all of those.
 */
bool
Overlay(const detail::Bits & from, const Grid & fromGrid, detail::Bits & to, const Grid & toGrid);

} // namespace dexel::io

#endif
