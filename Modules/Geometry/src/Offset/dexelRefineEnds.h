#ifndef dexelRefineEnds_h
#define dexelRefineEnds_h

#include "Offset/dexelSkin.h"

namespace dexel::detail
{

/** Moves the ends of runs that a sweep has dilated outward, to the true offset of the skin.
 *
 * For a ball, each end moves to where its ray leaves the ball around its nearest point, as in sphere tracing. For other
 * shapes it moves to where the ray leaves the triangles' own offsets. Both lie inside the true offset, so an end can
 * never go too far. The result is reconciled. */
void
RefineEnds(SolidData & grown, const Skin & skin, const Radii & radii, const Task & task);

} // namespace dexel::detail

#endif
