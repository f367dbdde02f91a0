#ifndef dexelConvex_h
#define dexelConvex_h

#include "Mesh/dexelVectors.h"
#include "Storage/dexelRays.h"

#include <optional>

namespace dexel::detail
{

/** A box, a cylinder or a ball, which rays meet in closed form. Any half length may be infinite. */
class Convex
{
public:
  /** The axes are unit vectors at right angles. */
  static Convex
  Cuboid(const Vector & center, const std::array<Vector, 3> & axes, const Vector & halfSize);

  /** Around axes[0]. */
  static Convex
  Cylinder(const Vector & center, const std::array<Vector, 3> & axes, double halfLength, double radius);

  static Convex
  Ball(const Vector & center, double radius);

  /** For finite shapes. */
  [[nodiscard]] Bounds
  GetBounds() const;
  [[nodiscard]] double
  GetVolume() const;

  /** Moves each face outward. */
  [[nodiscard]] Convex
  Grown(double margin) const;

  [[nodiscard]] bool
  Holds(const Vector & point) const;

  /** The millimetres from `start`, along a coordinate axis, that lie inside. */
  [[nodiscard]] std::optional<RealRun>
  Clip(const Vector & start, int axis) const;

private:
  /** The axes before `flatAxes` end in planes. The rest share one radius, which is their half size. */
  Convex(const Vector & center, const std::array<Vector, 3> & axes, const Vector & halfSize, int flatAxes);

  Vector                m_Center;
  std::array<Vector, 3> m_Axes;
  Vector                m_HalfSize;
  int                   m_FlatAxes;

  /** Millimetres along each coordinate axis for one along each of its own. */
  std::array<Vector, 3> m_InverseSlopes{};
};

} // namespace dexel::detail

#endif
