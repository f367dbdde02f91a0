// Repairs the way that triangles face, so that counting a ray's crossings tells inside from outside.
#ifndef dexelOrientation_h
#define dexelOrientation_h

#include "dexelMesh.h"

namespace dexel::detail
{

/** Makes neighbouring triangles of a welded mesh face the same way. In each sheet, the way with more area wins. */
void
OrientTriangles(Mesh & mesh);

/** Finds the closed pieces of a welded mesh that have each face in both windings, as some programs write them for
 * display. The two windings cancel, so such a piece would enclose nothing. Keeps only its outward faces, and returns
 * whether there was any such piece. */
bool
RemoveBackFaces(Mesh & mesh);

} // namespace dexel::detail

#endif
