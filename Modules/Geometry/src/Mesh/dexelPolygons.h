// Splits the polygons of a mesh file into triangles.
#ifndef dexelPolygons_h
#define dexelPolygons_h

#include "dexelMesh.h"

namespace dexel::detail
{

/** Splits a polygon, which may be concave, into triangles and adds them to the mesh. `cell` lists the polygon's corners
 * in order, as indices of vertices that the mesh has already. Fewer than three corners add nothing. */
void
AddPolygon(const std::vector<std::uint32_t> & cell, Mesh & mesh);

} // namespace dexel::detail

#endif
