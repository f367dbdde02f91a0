#ifndef dexelCasting_h
#define dexelCasting_h

#include "dexelMesh.h"
#include "dexelSolidData.h"
#include "dexelVectors.h"

namespace dexel::detail
{

/** Where a ray passes through a triangle. */
struct Crossing
{
  /** Along the ray, in steps from the start of the box. */
  double position;

  /** 1 where the ray enters through the triangle's front, and -1 where it leaves. */
  std::int32_t  sign;
  std::uint32_t triangle;
};

/** The continuous index of a point, counted from the start of the grid's box. */
Vector
ToLattice(const Grid & grid, const Vector & point);

/** Of the vertices that triangles use. */
Bounds
BoundsOf(const Mesh & mesh);

/** The lattice that all solids of this spacing share, over the bounds with a node to spare all round. The bounds are
 * measured along `axes`. Throws Error for a spacing that is not positive or is too fine. */
Grid
LatticeOver(const Bounds & bounds, double spacing, const std::array<Vector, 3> & axes = Grid{}.axes);

/** Every crossing of every ray along `axis`, in order, also those beyond the box's ends. A ray through an edge or a
 * vertex counts once, and one that lies in a triangle's plane misses it. The grid may be turned and may crop the mesh.
 */
Rays<Crossing>
CrossRays(const Mesh & mesh, const Grid & grid, int axis, const Task & task);

/** The solid that a person would take the mesh for, on any grid. Gives a note if the mesh is open. */
SolidData
CastSolid(const Mesh & mesh, const Grid & grid, const Task & task);

/** Its rays along one axis alone. */
RealRays
CastRays(const Mesh & mesh, const Grid & grid, int axis, const Task & task);

} // namespace dexel::detail

#endif
