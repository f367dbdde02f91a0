#ifndef dexelCurvePatch_h
#define dexelCurvePatch_h

#include "Build/dexelIndexedMesh.h"

namespace dexel::detail
{

/** The surface that a closed curve encloses, and a little beyond the curve, without what merely lies behind it. It may
 * be empty. Coordinates are those of a Frame along the insertion, and `reach` is how far the base stands off the bone.
 */
Mesh
FindPatch(const std::vector<Vector> & curve, double reach, const IndexedMesh & anatomy, const Task & task);

} // namespace dexel::detail

#endif
