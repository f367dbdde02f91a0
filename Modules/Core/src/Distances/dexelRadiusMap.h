// Dilation in which each voxel grows by a radius of its own.
#ifndef dexelRadiusMap_h
#define dexelRadiusMap_h

#include "dexelLabels.h"

namespace dexel::detail
{

/** Returns the labels with each labelled voxel grown by its own radius, on the same grid. Only background is gained. A
 * voxel that several labels reach goes to the one that has a voxel nearest to it, and the smaller label wins a tie. So
 * with one radius everywhere, the result is that of a plain dilation.
 * \param radii One radius in millimetres for each voxel of the labels' grid, in any pixel type. Those on the background
 *   are not used.
 * \throws Error if the radius of a labelled voxel is negative or not finite, or if the grid's spacings differ by a
 * factor of more than 10^9. */
Labels
DilateByRadii(const Labels & labels, const ConstPixels & radii, const Context & context = {});

/** Returns whether that dilation would reach a voxel of the grid's lattice that lies outside the image. */
bool
GrowsPastEdge(const Labels & labels, const ConstPixels & radii, const Context & context = {});

} // namespace dexel::detail

#endif
