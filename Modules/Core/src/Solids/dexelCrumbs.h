// Removes the tiny pieces and voids that sampling leaves in a solid, which we call crumbs. A thin edge that passes
// between the nodes of the lattice breaks up into such crumbs.
#ifndef dexelCrumbs_h
#define dexelCrumbs_h

#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** Drops the pieces, and fills the voids, that hold only a few nodes. The largest piece always stays.
 * \param stray A volume in cubic millimetres. A larger void is also filled, with a note, if it is under both this
 *   volume and a hundredth of the largest void. */
void
DropCrumbs(SolidData & solid, double stray, const Task & task);

/** Returns the nodes with each lone one changed from inside to outside, or the other way. A node is lone if it meets
 * the others of its kind only across a diagonal, as at the tip of a sharp corner. Contouring would make a separate
 * crumb of such a node, at the place where the corner belongs. */
VoxelRays
WithoutLoneNodes(const VoxelRays & nodes, const Task & task);

} // namespace dexel::detail

#endif
