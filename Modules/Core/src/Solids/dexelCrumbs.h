#ifndef dexelCrumbs_h
#define dexelCrumbs_h

#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** Drops the pieces, and fills the voids, of a few nodes that sampling breaks off knife edges. A void also goes, with a
 * note, if it is under `stray` cubic millimetres and a hundredth of the largest. The largest piece stays. */
void
DropCrumbs(SolidData & solid, double stray, const Task & task);

/** The tip of a corner, solid or void, can hold a node that meets the rest only across a diagonal. A contour would make
 * a crumb of it, where the corner belongs. */
VoxelRays
WithoutLoneNodes(const VoxelRays & nodes, const Task & task);

} // namespace dexel::detail

#endif
