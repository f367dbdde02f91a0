// Between masks and contours that follow their voxels, and between masks on different grids.
#ifndef dexelOutlines_h
#define dexelOutlines_h

#include "Storage/dexelBits.h"
#include "Structures/dexelPlanarContours.h"

namespace dexel::io
{

/** In voxels: how far rounding its coordinates to two decimals may put a point from the centre of a voxel. */
constexpr double OnCentre = 0.02;

/** Returns one contour for each piece of a slice, along the edges of its voxels. Each hole is joined to its piece by a
 * keyhole, which is a channel of no width. So the contours give the same voxels whether a reader unites them or counts
 * odd and even. `bounds` holds the mask's voxels, and `grid` is the mask's. */
detail::PlaneRegion
TraceOutlines(const detail::Bits & mask, const Box & bounds, std::int64_t slice, const Grid & grid);

/** Sets each voxel of the mask's first slice whose centre lies on a contour. The contours' points are centres of voxels
 * of `grid`, which is the mask's. */
void
SetVoxelsOnContours(const detail::PlaneRegion & contours, const Grid & grid, detail::Bits & mask);

/** Returns the continuous index, from the start of the grid's box, of a place that ToScanAxes gave. */
Vector
ScanAxesToIndex(const Grid & grid, const Vector & place);

/** Returns the continuous index of a point, from the start of the grid's box. */
Vector
ToIndex(const Grid & grid, const Vector & point);

/** Sets each voxel of `to` whose centre lies in a set voxel of `from`. Returns whether `to` has room for all of those.
 */
bool
Overlay(const detail::Bits & from, const Grid & fromGrid, detail::Bits & to, const Grid & toGrid);

} // namespace dexel::io

#endif
