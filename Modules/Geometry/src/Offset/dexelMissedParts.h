// Makes a dilation hold the parts of a mesh that its solid lacks. A loose sheet encloses nothing, and a wire or a speck
// can lie between the rays. They hold no node of the lattice, but what a dilation grows from them does.
#ifndef dexelMissedParts_h
#define dexelMissedParts_h

#include "Offset/dexelSkin.h"

namespace dexel::detail
{

/** Returns the rays of a solid with a run of no length added wherever they cross a sheet. The sheet is in millimetres
 * along the axes of the solid's grid. */
SolidData
AddSheet(const SolidData & solid, const Mesh & sheet, const Task & task);

/** Returns points along the parts of the skin that no run of `seeds` comes near. They are at most a pitch apart, and in
 * the skin's coordinates. Triangles with no area are passed over. */
std::vector<Vector>
FindMissedPoints(const SolidData & seeds, const Skin & skin, const Task & task);

/** Adds the shape around each point to the rays along axis 0. RefineEnds then carries it to the other two axes. */
void
GrowMissedPoints(SolidData & grown, const std::vector<Vector> & points, const Radii & radii, const Task & task);

} // namespace dexel::detail

#endif
