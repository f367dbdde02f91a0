#ifndef PhantomJaw_h
#define PhantomJaw_h

#include <algorithm>
#include <cmath>

// The shape of the demo's phantom, in LPS millimetres. Label 1 is bone, 2 the teeth and 3 the nerve canal.
namespace phantom
{
constexpr double QuarterTurn = 1.57079632679489661923;
constexpr double ArchRadius = 24;
constexpr double BodyLength = 34;

/** A place beside the arch's centre line, which is a half circle about the origin with a straight body on each side. */
struct ArchPlace
{
  double along;   // millimetres from the chin, the same on both sides
  double outward; // toward the cheek
};

inline ArchPlace
Locate(double x, double y)
{
  if (y < 0)
  {
    return { ArchRadius * std::atan2(std::abs(x), -y), std::hypot(x, y) - ArchRadius };
  }
  return { ArchRadius * QuarterTurn + y, std::abs(x) - ArchRadius - 0.006 * y * y };
}

inline double
Square(double value)
{
  return value * value;
}

inline bool
IsTooth(const ArchPlace & place, double x, double z)
{
  constexpr double pitch = 8.2;
  const double     number = std::floor(place.along / pitch);

  // The fifth tooth on the left is missing, which leaves a site for an implant.
  if (number > 6 || (number == 4 && x > 0))
  {
    return false;
  }
  const double width = 2.8 + 0.3 * number;
  const double across = Square((place.along - (number + 0.5) * pitch) / 3.8) + Square(place.outward / width);
  const bool   crown = across + Square(Square((z - 15) / 4.5)) <= 1;
  const bool   root = z > -1 && z < 15 && across <= 0.55 * (z + 1) / 16;
  return crown || root;
}

inline unsigned char
LabelAt(double x, double y, double z)
{
  const ArchPlace place = Locate(x, y);
  if (IsTooth(place, x, z))
  {
    return 2;
  }

  // The body is widest below the crest, so it has undercuts; behind the teeth it rises into the ramus.
  const double end = ArchRadius * QuarterTurn + BodyLength;
  const double rise = std::clamp((place.along - 58) / 10, 0.0, 1.0);
  const double lift = 9 * rise * rise * (3 - 2 * rise);
  const double height = (z + 1 - lift) / (12 + lift);
  const double width = 6 - 1.2 * height - 1.5 * rise;
  const double beyond = std::max(place.along - end, 0.0) / 5;
  if (Square(place.outward / width) + std::pow(std::abs(height), 3) + Square(beyond) > 1)
  {
    return 0;
  }
  const double canalHeight = -6 + 0.012 * Square(std::max(place.along - 45, 0.0));
  return place.along > 22 && std::hypot(place.outward, z - canalHeight) <= 1.4 ? 3 : 1;
}
} // namespace phantom

#endif
