#ifndef dexelTopology_h
#define dexelTopology_h

#include "dexelMesh.h"

namespace dexel::detail
{

/** Equal coordinates merged into one vertex, without unused vertices or the triangles that collapse. */
Mesh
Weld(const Mesh & mesh);

/** For each triangle the number of its piece, from 0. Pieces are joined by shared vertex indices. */
std::vector<std::uint32_t>
FindPieces(const Mesh & mesh);

/** The triangles for which `keep` is true, and the vertices that they use. */
Mesh
SelectTriangles(const Mesh & mesh, const std::vector<bool> & keep);

} // namespace dexel::detail

#endif
