#ifndef dexelMeshPieces_h
#define dexelMeshPieces_h

#include "dexelExport.h"
#include "dexelMesh.h"
#include "dexelPieces.h"
#include "dexelSolid.h"

/** \file
 * Islands and holes of meshes: connected surfaces and the cavities in them. Triangles that stay are not moved. Each
 * label is treated alone; `labels`, `connectivity` and `perSlice` are for voxels, and are refused. */

namespace dexel
{

/** A piece goes with its cavities, and its volume is without them. Throws Error if nothing is left. */
DEXEL_EXPORT Mesh
RemoveIslands(const Mesh & mesh, const Islands & islands, const Context & context = {});

/** A cavity goes with whatever floats in it. */
DEXEL_EXPORT Mesh
FillHoles(const Mesh & mesh, const Holes & holes, const Context & context = {});

/** The same by way of the solid's surface, at its own spacing. */
DEXEL_EXPORT Solid
RemoveIslands(const Solid & solid, const Islands & islands, const Context & context = {});
DEXEL_EXPORT Solid
FillHoles(const Solid & solid, const Holes & holes, const Context & context = {});

} // namespace dexel

#endif
