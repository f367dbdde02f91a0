// The exact offset of a solid that comes from a mesh.
#ifndef dexelGrow_h
#define dexelGrow_h

#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** Dilates the seeds of `offset`, which are the solid's own runs or its background. A sweep finds about where the
 * result lies, and the end of each run is then measured from triangles. Those are the triangles that the solid was
 * cast from, or else those of its own contour. This is the Grower of every solid that comes from a mesh. */
SolidData
GrowFromTriangles(const SolidData & solid, const Offset & offset, const Task & task);

/** Does the same, but a contour that it measures from has Creases::All. That is more accurate where the solid curves
 * within a few steps, and several times slower on a rough one. */
SolidData
GrowFromEveryCrease(const SolidData & solid, const Offset & offset, const Task & task);

} // namespace dexel::detail

#endif
