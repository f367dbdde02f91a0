#ifndef dexelBounds_h
#define dexelBounds_h

#include "Support/dexelVectorMath.h"

#include <algorithm>
#include <limits>

namespace dexel::detail
{

/** A box along the axes, empty at first. Box is the same for whole voxels. */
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

constexpr Bounds Everywhere{ { -Bounds::Far, -Bounds::Far, -Bounds::Far }, { Bounds::Far, Bounds::Far, Bounds::Far } };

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

inline bool
IsEmpty(const Bounds & bounds)
{
  return bounds.lower[0] > bounds.upper[0] || bounds.lower[1] > bounds.upper[1] || bounds.lower[2] > bounds.upper[2];
}

inline Bounds
Grown(const Bounds & bounds, double margin)
{
  const Vector step{ margin, margin, margin };
  return { bounds.lower - step, bounds.upper + step };
}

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
