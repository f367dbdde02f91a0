#ifndef dexelLattice_h
#define dexelLattice_h

#include "Mesh/dexelVectors.h"

namespace dexel::detail
{

/** From LPS to steps along a grid's axes, which need not be quite orthonormal. */
class LatticeMap
{
public:
  explicit LatticeMap(const Grid & grid)
    : m_Grid(grid)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      const Vector normal = Cross(grid.axes[(axis + 1) % 3], grid.axes[(axis + 2) % 3]);
      m_Duals[axis] = (1 / Dot(normal, grid.axes[axis])) * normal;
    }
  }

  double
  operator()(const Vector & point, int axis) const
  {
    return Dot(point - m_Grid.origin, m_Duals[axis]) / m_Grid.spacing[axis] -
           static_cast<double>(m_Grid.box.start[axis]);
  }

  Vector
  operator()(const Vector & point) const
  {
    return { (*this)(point, 0), (*this)(point, 1), (*this)(point, 2) };
  }

private:
  const Grid &          m_Grid;
  std::array<Vector, 3> m_Duals{};
};

/** The continuous index of a point, counted from the start of the grid's box. */
Vector
ToLattice(const Grid & grid, const Vector & point);

/** The same lattice, for points that are given in millimetres along its axes. */
inline Grid
Upright(Grid grid)
{
  grid.origin = { Dot(grid.origin, grid.axes[0]), Dot(grid.origin, grid.axes[1]), Dot(grid.origin, grid.axes[2]) };
  grid.axes = Grid{}.axes;
  return grid;
}

/** The inverse of ToLattice. */
Vector
FromLattice(const Grid & grid, const Vector & index);

/** Of the vertices that triangles use, in steps from the start of the grid's box. */
Bounds
BoundsOnLattice(const Mesh & mesh, const Grid & grid);

/** The lattice that all solids of this spacing share, over the bounds with a node to spare all round. The bounds are
 * measured along `axes`. Throws Error for a spacing that is not positive or is too fine. */
Grid
LatticeOver(const Bounds & bounds, double spacing, const std::array<Vector, 3> & axes = Grid{}.axes);

/** The lattice of LatticeOver, with its origin moved to its first node. */
Grid
LatticeFromZero(const Bounds & bounds, double spacing);

} // namespace dexel::detail

#endif
