// Relates two images on one lattice. They have the same voxel centres, but one may be flipped, permuted, cropped or
// padded. This header is installed only for the filters' templates, and may change in any release.
#ifndef dexelPlacement_h
#define dexelPlacement_h

#include "dexelExport.h"
#include "dexelLabels.h"

namespace dexel::detail
{

/** Where the voxels of one grid lie in another grid on the same lattice. */
struct Placement
{
  /** For each axis of the grid: the other grid's axis along it, and whether that runs backward. */
  std::array<int, 3>  axes{ 0, 1, 2 };
  std::array<bool, 3> flipped{};

  /** The grid's voxels, in the other grid's indices. */
  Box box;
};

/** Returns where `grid` lies in `other`. Throws Error, with the code grid-mismatch, if their lattices differ. */
DEXEL_EXPORT Placement
FindPlacement(const Grid & grid, const Grid & other);

/** Returns whether FindPlacement would succeed. */
DEXEL_EXPORT bool
AreOnOneLattice(const Grid & grid, const Grid & other);

/** Returns whether the two grids have the same voxels in the same order. Throws as FindPlacement does. */
DEXEL_EXPORT bool
AreAligned(const Grid & grid, const Grid & other);

/** Returns the labels on another grid of their lattice, voxel for voxel, with background where they do not reach.
 * Throws as FindPlacement does. */
DEXEL_EXPORT Labels
PlaceOnGrid(const Labels & labels, const Grid & grid, const Context & context);

/** Returns boxes that together hold the voxels of `boxes` that lie outside `part`. */
DEXEL_EXPORT std::vector<Box>
Subtract(const std::vector<Box> & boxes, const Box & part);

} // namespace dexel::detail

#endif
