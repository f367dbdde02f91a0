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

inline double
Norm(const Vector & a)
{
  return std::sqrt(Dot(a, a));
}

/** Zero stays zero. */
inline Vector
Normalized(const Vector & a)
{
  const double length = Norm(a);
  return length > 0 ? (1 / length) * a : a;
}

inline double
DegreesBetween(const Vector & a, const Vector & b)
{
  const double cosine = Dot(a, b) / (Norm(a) * Norm(b));
  return std::acos(std::clamp(cosine, -1.0, 1.0)) * 90 / std::acos(0.0);
}

} // namespace dexel::detail

#endif
