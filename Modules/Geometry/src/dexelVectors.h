#ifndef dexelVectors_h
#define dexelVectors_h

#include "dexelMesh.h"
#include "dexelVectorMath.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dexel::detail
{

using Facet = std::array<Vector, 3>;

inline Facet
CornersOf(const Mesh & mesh, const Triangle & triangle)
{
  return { mesh.vertices[triangle[0]], mesh.vertices[triangle[1]], mesh.vertices[triangle[2]] };
}

/** The normal, as long as the triangle is large. */
inline Vector
AreaVector(const Facet & corners)
{
  return 0.5 * Cross(corners[1] - corners[0], corners[2] - corners[0]);
}

/** Whether a grid's axes are left-handed, which turns triangles inside out. */
inline bool
IsMirrored(const Grid & grid)
{
  return Dot(Cross(grid.axes[0], grid.axes[1]), grid.axes[2]) < 0;
}

/** A box along the axes, empty at first. */
struct Bounds
{
  static constexpr double Far = std::numeric_limits<double>::infinity();

  Vector lower{ Far, Far, Far };
  Vector upper{ -Far, -Far, -Far };

  void
  Add(const Vector & point)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      lower[axis] = std::min(lower[axis], point[axis]);
      upper[axis] = std::max(upper[axis], point[axis]);
    }
  }
};

} // namespace dexel::detail

#endif
