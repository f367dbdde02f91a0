// Axis-aligned bounding boxes with real coordinates.
#ifndef dexelBounds_h
#define dexelBounds_h

#include "Support/dexelVectorMath.h"

#include <algorithm>
#include <limits>

namespace dexel::detail
{

/** An axis-aligned box, which is empty until a point is added. Core's Box is its counterpart for whole voxels. */
struct Bounds
{
  static constexpr double Far = std::numeric_limits<double>::infinity();

  Vector lower{ Far, Far, Far };
  Vector upper{ -Far, -Far, -Far };

  /** Enlarges the box so that it holds the point. */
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

/** The box that holds all of space. */
constexpr Bounds Everywhere{ { -Bounds::Far, -Bounds::Far, -Bounds::Far }, { Bounds::Far, Bounds::Far, Bounds::Far } };

/** Returns the smallest box that holds a range of points. */
template <typename TPoints>
Bounds
BoundsAround(const TPoints & points)
{
  Bounds bounds;
  for (const Vector & point : points)
  {
    bounds.Add(point);
  }
  return bounds;
}

/** Returns whether the box holds no point. A box with no thickness is not empty. */
inline bool
IsEmpty(const Bounds & bounds)
{
  return bounds.lower[0] > bounds.upper[0] || bounds.lower[1] > bounds.upper[1] || bounds.lower[2] > bounds.upper[2];
}

/** Returns the box with each side moved outward by `margin`. */
inline Bounds
Grown(const Bounds & bounds, double margin)
{
  const Vector step{ margin, margin, margin };
  return { bounds.lower - step, bounds.upper + step };
}

/** Returns the smallest box that holds both. */
inline Bounds
Hull(Bounds a, const Bounds & b)
{
  if (!IsEmpty(b))
  {
    a.Add(b.lower);
    a.Add(b.upper);
  }
  return a;
}

/** Returns the intersection of two boxes, which may be empty. */
inline Bounds
Common(Bounds a, const Bounds & b)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    a.lower[axis] = std::max(a.lower[axis], b.lower[axis]);
    a.upper[axis] = std::min(a.upper[axis], b.upper[axis]);
  }
  return a;
}

/** Returns the eight corners. Bit a of a corner's index says whether it is on the upper side of axis a. */
inline std::array<Vector, 8>
Corners(const Bounds & bounds)
{
  std::array<Vector, 8> corners{};
  for (int corner = 0; corner < 8; ++corner)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      corners[corner][axis] = (corner >> axis & 1) != 0 ? bounds.upper[axis] : bounds.lower[axis];
    }
  }
  return corners;
}

} // namespace dexel::detail

#endif
