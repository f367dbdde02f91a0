// Turns the approximate offset that a sweep gives into the exact one.
#ifndef dexelRefineEnds_h
#define dexelRefineEnds_h

#include "Offset/dexelSkin.h"

namespace dexel::detail
{

/** Moves the ends of dilated runs outward, to the true offset of the skin.
 *
 * For a ball, each end moves to where its ray leaves the ball around its nearest point, as in sphere tracing. For
 * other shapes it moves to where the ray leaves the offsets of single triangles. Both lie inside the true offset, so
 * an end can never go too far. The result is reconciled, which means that its three directions agree about every
 * node. */
void
RefineEnds(SolidData & grown, const Skin & skin, const Radii & radii, const Task & task);

} // namespace dexel::detail

#endif
