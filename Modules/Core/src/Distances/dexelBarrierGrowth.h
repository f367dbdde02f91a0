// Dilation that goes round a barrier and never through it, which the literature calls geodesic dilation.
#ifndef dexelBarrierGrowth_h
#define dexelBarrierGrowth_h

#include "dexelLabels.h"
#include "dexelShape.h"

namespace dexel::detail
{

/** Returns the labels grown by a shape along paths that avoid the barrier, on the same grid. Paths stay within the
 * image.
 *
 * A background voxel takes the label that has the shortest path to it, if that path is in reach of the shape. Where
 * the straight line from the nearest labelled voxel is clear, the result is exactly that of a plain dilation.
 * Elsewhere the length of the path is found to within a fraction of a voxel.
 * \param barrier Every label of it is a barrier. A wall holds even where its voxels share only an edge. No voxel of
 *   the barrier is gained. A labelled voxel in it stays, but does not grow.
 * \throws Error if the two grids do not have the same voxels. */
Labels
DilateAround(const Labels & labels, const Labels & barrier, const Shape & shape, const Context & context = {});

} // namespace dexel::detail

#endif
