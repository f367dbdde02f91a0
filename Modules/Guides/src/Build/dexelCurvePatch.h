// Finds the patch of anatomy that a pad covers when it is drawn as a closed curve.
#ifndef dexelCurvePatch_h
#define dexelCurvePatch_h

#include "Build/dexelIndexedMesh.h"

namespace dexel::detail
{

/** Returns the surface that the curve encloses, and a little beyond the curve, without what merely lies behind it. The
 * result may be empty. Coordinates are those of a Frame along the insertion. `reach` is how far the base's outer face
 * stands off the anatomy. */
Mesh
FindPatch(const std::vector<Vector> & curve, double reach, const IndexedMesh & anatomy, const Task & task);

} // namespace dexel::detail

#endif
