// Removes the islands and fills the holes of meshes. An island is a connected piece, and a hole is a closed cavity in a
// piece.
//
// Each label is treated alone, and the triangles that stay are not moved. The options `labels`, `connectivity` and
// `perSlice` are for voxels, so these functions throw Error if one is set.
#ifndef dexelMeshPieces_h
#define dexelMeshPieces_h

#include "dexelExport.h"
#include "dexelMesh.h"
#include "dexelPieces.h"
#include "dexelSolid.h"

namespace dexel
{

/** Removes the small pieces of a mesh. A piece takes its cavities with it, and they are no part of its volume.
 * \param islands How many of the largest pieces to keep, and the least volume of a piece that is kept.
 * \return The triangles of the pieces that stay.
 * \throws Error if the mesh or the options are not valid, or if nothing is left. */
DEXEL_EXPORT Mesh
RemoveIslands(const Mesh & mesh, const Islands & islands, const Context & context = {});

/** Fills the closed cavities of a mesh, by removing their walls and whatever floats in them.
 * \param holes The greatest volume of a cavity that is filled.
 * \return The triangles that stay.
 * \throws Error if the mesh or the options are not valid. */
DEXEL_EXPORT Mesh
FillHoles(const Mesh & mesh, const Holes & holes, const Context & context = {});

/** Removes the small pieces of a solid's surface, and casts the rest at the solid's own spacing. An empty solid is
 * returned as it is. The parameters and errors are those for a mesh. */
DEXEL_EXPORT Solid
RemoveIslands(const Solid & solid, const Islands & islands, const Context & context = {});

/** Fills the cavities of a solid's surface, and casts the result at the solid's own spacing. An empty solid is
 * returned as it is. The parameters and errors are those for a mesh. */
DEXEL_EXPORT Solid
FillHoles(const Solid & solid, const Holes & holes, const Context & context = {});

} // namespace dexel

#endif
