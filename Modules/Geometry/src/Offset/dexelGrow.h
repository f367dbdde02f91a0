#ifndef dexelGrow_h
#define dexelGrow_h

#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** The Grower of every solid that comes from a mesh. A sweep finds the band that the offset lies in, and each ray's end
 * is then measured from triangles: those that the solid was cast from, or else those of its own contour. */
SolidData
GrowFromTriangles(const SolidData & solid, const Offset & offset, const Task & task);

} // namespace dexel::detail

#endif
