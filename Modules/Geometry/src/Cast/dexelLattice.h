// Converts between millimetres and steps of a lattice, and chooses the lattice for a mesh.
//
// A lattice is the Grid whose nodes a solid's rays pass through. A step is the distance from one node to the next.
#ifndef dexelLattice_h
#define dexelLattice_h

#include "Mesh/dexelVectors.h"

namespace dexel::detail
{

/** Converts points from LPS to steps from the start of a grid's box. The grid's axes need not be quite orthonormal.
 * The grid must outlive the map. */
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

  /** Returns one coordinate of the point in steps. */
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
  const Grid & m_Grid;

  /** The dual basis of the grid's axes, which is the rows of their inverse matrix. */
  std::array<Vector, 3> m_Duals{};
};

/** Returns the continuous index of a point, counted from the start of the grid's box. */
Vector
ToLattice(const Grid & grid, const Vector & point);

/** Returns the same lattice for points that are given in millimetres along its own axes, instead of in LPS. */
inline Grid
Upright(Grid grid)
{
  grid.origin = { Dot(grid.origin, grid.axes[0]), Dot(grid.origin, grid.axes[1]), Dot(grid.origin, grid.axes[2]) };
  grid.axes = Grid{}.axes;
  return grid;
}

/** Returns the point at a continuous index. It is the inverse of ToLattice. */
Vector
FromLattice(const Grid & grid, const Vector & index);

/** Returns the bounds of the vertices that some triangle uses, in steps from the start of the grid's box. */
Bounds
BoundsOnLattice(const Mesh & mesh, const Grid & grid);

/** Returns the part of the lattice that covers the bounds, with a node to spare all round. All solids of one spacing
 * share that lattice, so they can be combined. The bounds are measured along `axes`. Throws Error if they are empty,
 * or if the spacing is not positive or is too fine. */
Grid
LatticeOver(const Bounds & bounds, double spacing, const std::array<Vector, 3> & axes = Grid{}.axes);

/** Returns the lattice of LatticeOver, with its origin moved to its first node. */
Grid
LatticeFromZero(const Bounds & bounds, double spacing);

} // namespace dexel::detail

#endif
