#ifndef PhantomVertebra_h
#define PhantomVertebra_h

#include <algorithm>
#include <array>
#include <cmath>

// A made-up lumbar vertebra, in LPS millimetres. Label 1 is bone, and 2 the sac of nerves in its canal.
namespace phantom
{
/** The ellipsoid of these radii, swept from one point to another. */
struct Strut
{
  std::array<double, 3> from;
  std::array<double, 3> to;
  std::array<double, 3> radii;

  /** Roughly in millimetres, and negative inside. */
  [[nodiscard]] double
  DistanceTo(const std::array<double, 3> & point) const
  {
    std::array<double, 3> way{};
    std::array<double, 3> offset{};
    double                along = 0;
    double                length = 0;
    for (int axis = 0; axis < 3; ++axis)
    {
      way[axis] = (to[axis] - from[axis]) / radii[axis];
      offset[axis] = (point[axis] - from[axis]) / radii[axis];
      along += way[axis] * offset[axis];
      length += way[axis] * way[axis];
    }
    const double share = std::clamp(along / length, 0.0, 1.0);
    return (std::hypot(offset[0] - share * way[0], offset[1] - share * way[1], offset[2] - share * way[2]) - 1) *
           std::min({ radii[0], radii[1], radii[2] });
  }
};

inline unsigned char
VertebraLabelAt(double x, double y, double z)
{
  // Those of the left side.
  constexpr std::array<Strut, 6> struts{ {
    { { 12, -10, 12 }, { 17, 8, 12 }, { 4.5, 4.5, 7 } }, // pedicle
    { { 15, 10, 9 }, { 0, 19, 4 }, { 3.5, 3.5, 9 } },    // lamina
    { { 0, 20, 4 }, { 0, 39, 0 }, { 3, 4, 7.5 } },       // spinous process
    { { 18, 6, 12 }, { 39, 11, 13 }, { 3, 2.5, 4.5 } },  // transverse process
    { { 15, 9, 18 }, { 15, 13, 26 }, { 4, 4, 4 } },      // upper joint
    { { 10, 14, 2 }, { 12, 16, -11 }, { 4, 4, 4 } },     // lower joint
  } };

  // The body has a waist, and a hollow toward the canal.
  const double height = (z - 8) / 13;
  const double girth = std::hypot(x / 22, (y + 20) / 15.5) - 0.9 - 0.1 * std::min(height * height, 1.0);
  double       distance = std::max({ 15 * girth, 13 * (std::abs(height) - 1), 11 - std::hypot(x, y - 3) });
  for (const Strut & strut : struts)
  {
    // A smooth minimum, which fills the corners between parts.
    const double other = strut.DistanceTo({ std::abs(x), y, z });
    const double blend = std::max(3 - std::abs(distance - other), 0.0);
    distance = std::min(distance, other) - blend * blend / 12;
  }
  if (distance <= 0)
  {
    return 1;
  }
  return std::abs(z - 8) < 26 && std::hypot(x / 7, (y - 2.5) / 6) <= 1 ? 2 : 0;
}
} // namespace phantom

#endif
