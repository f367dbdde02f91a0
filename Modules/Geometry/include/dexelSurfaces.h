// Operations on meshes, and conversions between meshes, solids and labels. docs/meshes.md defines each of them.
//
// A mesh is cast to a solid, which means that its inside is recorded along three grids of rays. The work is done on the
// rays, and the result is contoured back to triangles. These hold for every function here:
// - `spacing` is the distance between rays in millimetres, which is also called the pitch.
// - `context` gives the threads to use, and receives progress and notes.
// - An input mesh may have holes, overlaps or inward normals.
// - A returned mesh is closed, manifold and outward-facing, also once its coordinates are rounded to float.
// - Error is thrown for a mesh that is not valid, and for a spacing that is not positive or needs too many rays.
#ifndef dexelSurfaces_h
#define dexelSurfaces_h

#include "dexelExport.h"
#include "dexelMesh.h"
#include "dexelSolid.h"

namespace dexel
{

/** Returns a round spacing that suits the size of the result and the smallest radius of `morphology`. If that has no
 * radius, the spacing suits the mesh's own thin walls and gaps. */
DEXEL_EXPORT double
DefaultSpacing(const Mesh & mesh, const Morphology & morphology = {});

/** Returns a round spacing for ApplyToSurface. It suits the size of the labels that act, their voxels, and the
 * smallest radius of `morphology`. */
DEXEL_EXPORT double
DefaultSpacing(const Labels & labels, const Morphology & morphology = {});

/** Returns a round spacing that suits the size, and the thin walls and gaps, of a boolean of `a` and `b`. */
DEXEL_EXPORT double
DefaultSpacing(const Mesh & a, const Mesh & b, Boolean operation);

/** Returns the default spacing for the union of `a` and `b`. */
DEXEL_EXPORT double
DefaultSpacing(const Mesh & a, const Mesh & b);

/** Casts a mesh to a solid, with a note if the mesh is open. The solid keeps a copy of the triangles, and measures
 * its first offset from them.
 * \throws Error if the mesh has no triangles. */
DEXEL_EXPORT Solid
ToSolid(const Mesh & mesh, double spacing, const Context & context = {});

/** Returns the surface of a solid, with a note if walls or gaps are too thin for its spacing. An empty solid gives
 * an empty mesh. */
DEXEL_EXPORT Mesh
ToMesh(const Solid & solid, const Context & context = {});

/** Returns a smooth, closed surface for each label, with the label on each triangle. The surface passes between the
 * centres of the label's voxels and those of the other voxels, so no thin part is lost. */
DEXEL_EXPORT Mesh
ToMesh(const Labels & labels, const Context & context = {});

/** Finds the voxels whose centres lie inside a mesh.
 * \param grid The voxels of the result. It may be oblique, and may crop the mesh.
 * \return Voxels with the label of the triangles around them, or 1 if the mesh has no labels. Where labels overlap,
 * the smaller one wins. The pixel type is the smallest that holds the labels.
 * \throws Error if the grid is not valid. */
DEXEL_EXPORT Labels
ToLabels(const Mesh & mesh, const Grid & grid, const Context & context = {});

/** Does the same on a grid of cubic voxels along the LPS axes, which holds the mesh with background all round.
 * \param spacing The side of a voxel in millimetres. */
DEXEL_EXPORT Labels
ToLabels(const Mesh & mesh, double spacing, const Context & context = {});

/** Dilates, erodes, opens, closes or hollows a mesh as one solid, whatever its labels are. A dilation holds every
 * triangle of the input, grown by the shape, even one that encloses nothing.
 * \param morphology The operation and its shape.
 * \throws Error if nothing is left, or if `morphology` has labels, a mask or `overwrite`, which are for voxels. */
DEXEL_EXPORT Mesh
Apply(const Mesh & mesh, const Morphology & morphology, double spacing, const Context & context = {});

/** Applies an operation to the surface that ToMesh gives for the labels, so that an offset can be finer than a
 * voxel.
 * \param morphology The operation and its shape. Each label acts alone unless `binary` is set.
 * \return The surfaces of the labels that act. The other labels are left out.
 * \throws Error if nothing is left. */
DEXEL_EXPORT Mesh
ApplyToSurface(const Labels & labels, const Morphology & morphology, double spacing, const Context & context = {});

/** Returns the union or the intersection of two meshes, or `a` without `b`.
 * \throws Error if nothing is left. */
DEXEL_EXPORT Mesh
Combine(const Mesh & a, const Mesh & b, Boolean operation, double spacing, const Context & context = {});

/** Returns a boolean of a solid and a mesh, at the solid's spacing. It may be empty. Except in a union, `b` is cast
 * only where the solid is, so a cutter may be of any size. */
DEXEL_EXPORT Solid
Combine(const Solid & a, const Mesh & b, Boolean operation, const Context & context = {});

/** Returns all that lies within `radius` millimetres of the triangles, which need not enclose anything. So a sheet
 * becomes two radii thick.
 * \throws Error if the radius is less than half the spacing, or if nothing is left. */
DEXEL_EXPORT Mesh
Thicken(const Mesh & mesh, double radius, double spacing, const Context & context = {});

/** A round hole through the wall of a hollow mesh. */
struct DrainHole
{
  /** The hole is drilled where a cavity comes nearest to this point, which is in LPS. */
  Vector point{ 0, 0, 0 };

  /** In millimetres. It must be at least three times the spacing. */
  double diameter = 0;
};

/** Drills holes from the cavities of a mesh, each by the shortest way through the wall. Gives a note if a cavity
 * stays closed.
 * \param hollow A closed mesh that has a cavity. Its labels are kept.
 * \throws Error if the mesh is open or has no cavity, if `holes` is empty, or if a hole is too narrow or not finite. */
DEXEL_EXPORT Mesh
Drain(const Mesh & hollow, const std::vector<DrainHole> & holes, double spacing, const Context & context = {});

} // namespace dexel

#endif
