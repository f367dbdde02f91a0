#ifndef dexelSurfaces_h
#define dexelSurfaces_h

#include "dexelExport.h"
#include "dexelMesh.h"
#include "dexelSolid.h"

/** \file
 * Operations on meshes, and conversions between meshes, solids and labels; docs/meshes.md defines each.
 *
 * `spacing` is the pitch of the rays in millimetres. An input mesh may have holes, overlaps or inward normals. Every
 * mesh returned is closed, manifold and outward-facing, also once its coordinates are rounded to float. */

namespace dexel
{

/** A round pitch that suits the size of the result and the smallest radius of the operation. With no radius, it suits
 * the mesh's own thin walls and gaps. */
DEXEL_EXPORT double
DefaultSpacing(const Mesh & mesh, const Morphology & morphology = {});
DEXEL_EXPORT double
DefaultSpacing(const Labels & labels, const Morphology & morphology = {});

/** For a boolean of the two: a union, unless another is named. */
DEXEL_EXPORT double
DefaultSpacing(const Mesh & a, const Mesh & b, Boolean operation);
DEXEL_EXPORT double
DefaultSpacing(const Mesh & a, const Mesh & b);

/** Gives a note if the mesh is open. The solid keeps the triangles, and measures its first offset from them. */
DEXEL_EXPORT Solid
ToSolid(const Mesh & mesh, double spacing, const Context & context = {});

/** An empty solid gives an empty mesh. */
DEXEL_EXPORT Mesh
ToMesh(const Solid & solid, const Context & context = {});

/** A smooth, closed surface for each label, with the label on each triangle. It passes between the centres of the
 * label's voxels and the rest, so no thin part is lost. */
DEXEL_EXPORT Mesh
ToMesh(const Labels & labels, const Context & context = {});

/** The voxels whose centres are inside. They take the label of the triangles around them, or 1 if there is none; the
 * pixel type is the smallest that holds the labels. */
DEXEL_EXPORT Labels
ToLabels(const Mesh & mesh, const Grid & grid, const Context & context = {});

/** The same, on a grid along the LPS axes that holds the mesh with background all round. */
DEXEL_EXPORT Labels
ToLabels(const Mesh & mesh, double spacing, const Context & context = {});

/** Acts on the whole mesh as one solid. This and the functions below throw Error if nothing is left. */
DEXEL_EXPORT Mesh
Apply(const Mesh & mesh, const Morphology & morphology, double spacing, const Context & context = {});

/** Offsets finer than a voxel, measured from the surface that ToMesh gives. Each label acts alone unless `binary` is
 * set, and labels that do not act are left out. */
DEXEL_EXPORT Mesh
ApplyToSurface(const Labels & labels, const Morphology & morphology, double spacing, const Context & context = {});

DEXEL_EXPORT Mesh
Combine(const Mesh & a, const Mesh & b, Boolean operation, double spacing, const Context & context = {});

/** Unless it is added, the mesh is cast only where the solid is, and so may be of any size. */
DEXEL_EXPORT Solid
Combine(const Solid & a, const Mesh & b, Boolean operation, const Context & context = {});

/** All that lies within `radius` of the triangles, which need not enclose anything: a sheet becomes 2 radii thick. */
DEXEL_EXPORT Mesh
Thicken(const Mesh & mesh, double radius, double spacing, const Context & context = {});

/** A round hole through the wall of a hollow mesh. */
struct DrainHole
{
  Vector point{ 0, 0, 0 };
  double diameter = 0;
};

/** Drills each hole straight through the wall, from where a cavity comes nearest to its point. Gives a note if some
 * cavity stays closed, and throws Error if the mesh has none. */
DEXEL_EXPORT Mesh
Drain(const Mesh & hollow, const std::vector<DrainHole> & holes, double spacing, const Context & context = {});

} // namespace dexel

#endif
