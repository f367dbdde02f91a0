// Arithmetic on the three-vectors of the installed headers, which cannot use Eigen.
#ifndef dexelVectorMath_h
#define dexelVectorMath_h

#include "dexelGrid.h"

#include <algorithm>
#include <cmath>

namespace dexel::detail
{

inline Vector
operator+(const Vector & a, const Vector & b)
{
  return { a[0] + b[0], a[1] + b[1], a[2] + b[2] };
}

inline Vector
operator-(const Vector & a, const Vector & b)
{
  return { a[0] - b[0], a[1] - b[1], a[2] - b[2] };
}

inline Vector
operator*(double scale, const Vector & a)
{
  return { scale * a[0], scale * a[1], scale * a[2] };
}

inline double
Dot(const Vector & a, const Vector & b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Vector
Cross(const Vector & a, const Vector & b)
{
  return { a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0] };
}

/** Returns the length of a vector. */
inline double
Norm(const Vector & a)
{
  return std::sqrt(Dot(a, a));
}

/** Returns the unit vector in the same direction. The zero vector stays zero. */
inline Vector
Normalized(const Vector & a)
{
  const double length = Norm(a);
  return length > 0 ? (1 / length) * a : a;
}

constexpr double Pi = 3.14159265358979323846;

constexpr double
ToDegrees(double radians)
{
  return radians * 180 / Pi;
}

/** Returns the angle between two vectors, from 0 to 180 degrees. Neither may be zero. */
inline double
DegreesBetween(const Vector & a, const Vector & b)
{
  const double cosine = Dot(a, b) / (Norm(a) * Norm(b));
  return ToDegrees(std::acos(std::clamp(cosine, -1.0, 1.0)));
}

/** Converts from the RAS coordinates of Slicer and NIfTI to the LPS coordinates of ITK and DICOM. The same function
 * converts back. */
inline Vector
RasToLps(const Vector & a)
{
  return { -a[0], -a[1], a[2] };
}

/** Returns, for each axis of the grid, the patient axis (0 for x, 1 for y, 2 for z) that it is nearest to. Of the six
 * ways to pair the axes, it takes the one that fits best overall, so no patient axis is used twice. */
inline std::array<int, 3>
NearestPatientAxes(const Grid & grid)
{
  std::array<int, 3> order{ 0, 1, 2 };
  std::array<int, 3> best = order;
  double             bestFit = -1;
  do
  {
    double fit = 0;
    for (int axis = 0; axis < 3; ++axis)
    {
      fit += std::abs(grid.axes[axis][order[axis]]);
    }
    if (fit > bestFit)
    {
      bestFit = fit;
      best = order;
    }
  } while (std::next_permutation(order.begin(), order.end()));
  return best;
}

} // namespace dexel::detail

#endif
