// Places the lattice that all solids of one spacing share, and converts points to and from it.
#include "Cast/dexelLattice.h"

#include "Solids/dexelSolidData.h"
#include "Support/dexelText.h"

namespace dexel::detail
{

Vector
ToLattice(const Grid & grid, const Vector & point)
{
  return LatticeMap(grid)(point);
}

Vector
FromLattice(const Grid & grid, const Vector & index)
{
  Vector point = grid.origin;
  for (int axis = 0; axis < 3; ++axis)
  {
    point = point + ((index[axis] + static_cast<double>(grid.box.start[axis])) * grid.spacing[axis]) * grid.axes[axis];
  }
  return point;
}

Bounds
BoundsOnLattice(const Mesh & mesh, const Grid & grid)
{
  return BoundsOfUsed(mesh, LatticeMap(grid));
}

Grid
LatticeOver(const Bounds & bounds, double spacing, const std::array<Vector, 3> & axes)
{
  // Designed parts have faces at round coordinates and on diagonals. These fractions of a step keep nodes off them.
  constexpr Vector phase{ 0.4871, 0.5173, 0.4619 };

  // Beyond this many steps from the origin, doubles cannot place a crossing well enough.
  constexpr double farthest = 1e9;

  if (IsEmpty(bounds))
  {
    throw Error("the mesh has no triangles; give a surface, not points or lines");
  }
  RequireLatticeFits(bounds.upper - bounds.lower, spacing);
  Grid grid;
  grid.spacing = { spacing, spacing, spacing };
  grid.axes = axes;
  for (int axis = 0; axis < 3; ++axis)
  {
    const double first = std::floor(bounds.lower[axis] / spacing - phase[axis]) - 1;
    const double last = std::ceil(bounds.upper[axis] / spacing - phase[axis]) + 1;
    if (!(std::abs(first) < farthest) || spacing > farthest)
    {
      throw Error(Text("a spacing of ",
                       spacing,
                       " mm is out of scale with a mesh at ",
                       bounds.lower,
                       "; check the units, or move the mesh nearer the origin"));
    }
    grid.origin = grid.origin + (phase[axis] * spacing) * axes[axis];
    grid.box.start[axis] = static_cast<std::int64_t>(first);
    grid.box.size[axis] = static_cast<std::int64_t>(last - first) + 1;
  }
  return grid;
}

Grid
LatticeFromZero(const Bounds & bounds, double spacing)
{
  Grid grid = LatticeOver(bounds, spacing);
  grid.origin = FromLattice(grid, {});
  grid.box.start = {};
  return grid;
}

} // namespace dexel::detail
