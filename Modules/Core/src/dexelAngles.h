#ifndef dexelAngles_h
#define dexelAngles_h

#include "dexelGrid.h"

#include <algorithm>
#include <cmath>

namespace dexel::detail
{

inline double
DotProduct(const Vector & a, const Vector & b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline double
DistanceBetween(const Vector & a, const Vector & b)
{
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

inline double
DegreesBetween(const Vector & a, const Vector & b)
{
  const double cosine = DotProduct(a, b) / std::sqrt(DotProduct(a, a) * DotProduct(b, b));
  return std::acos(std::clamp(cosine, -1.0, 1.0)) * 90 / std::acos(0.0);
}

} // namespace dexel::detail

#endif
