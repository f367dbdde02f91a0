#ifndef dexelSlotCorners_h
#define dexelSlotCorners_h

#include "Build/dexelTool.h"

namespace dexel::detail
{

/** Takes out the bevels that contouring leaves in the corners of a slot, where they would catch the saw: at its rounded
 * mouth, and wherever a crease was missed. The slot is in the mesh's coordinates, and ends at `depth`. */
void
SquareCorners(Mesh & mesh, const Channel & slot, double depth, double spacing, const Task & task);

} // namespace dexel::detail

#endif
