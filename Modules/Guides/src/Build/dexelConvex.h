#ifndef dexelConvex_h
#define dexelConvex_h

#include "Mesh/dexelVectors.h"
#include "Solids/dexelSolidData.h"

#include <optional>

namespace dexel::detail
{

/** A box, a cylinder or a ball, which rays meet in closed form. */
class Convex
{
public:
  /** The axes are unit vectors at right angles. */
  static Convex
  Cuboid(const Vector & center, const std::array<Vector, 3> & axes, const Vector & halfSize);

  static Convex
  Cuboid(const Bounds & bounds);

  /** Around axes[0]. */
  static Convex
  Cylinder(const Vector & center, const std::array<Vector, 3> & axes, double halfLength, double radius);

  static Convex
  Ball(const Vector & center, double radius);

  [[nodiscard]] const Bounds &
  GetBounds() const
  {
    return m_Bounds;
  }

  [[nodiscard]] double
  GetVolume() const;

  /** Moves each face outward. */
  [[nodiscard]] Convex
  Grown(double margin) const;

  [[nodiscard]] bool
  Holds(const Vector & point) const;

  /** The point itself, if it lies inside. */
  [[nodiscard]] Vector
  FindNearest(const Vector & point) const;

  /** Appends each face as a surface of its own. */
  void
  AddFaces(std::vector<Surface> & surfaces) const;

  /** The millimetres from `start`, along a coordinate axis, that lie inside. */
  [[nodiscard]] std::optional<RealRun>
  Clip(const Vector & start, int axis) const;

private:
  /** The axes before `flatAxes` end in planes. The rest share one radius, which is their half size. */
  Convex(const Vector & center, const std::array<Vector, 3> & axes, const Vector & halfSize, int flatAxes);

  /** The nearest point of a face's plane, cylinder or sphere. There are two faces for each flat axis, and then the
   * round one. */
  [[nodiscard]] Contact
  Touch(int face, const Vector & point) const;

  Vector                m_Center;
  std::array<Vector, 3> m_Axes;
  Vector                m_HalfSize;
  int                   m_FlatAxes;

  /** Millimetres along each coordinate axis for one along each of its own. */
  std::array<Vector, 3> m_InverseSlopes{};
  Bounds                m_Bounds;
};

/** A convex shape, less all that lies beyond some planes. */
struct Trimmed
{
  /** The points x with Dot(normal, x) <= level are kept. */
  struct Plane
  {
    Vector normal;
    double level;
  };

  /** As for Convex. */
  [[nodiscard]] std::optional<RealRun>
  Clip(const Vector & start, int axis) const;

  Convex             shape;
  std::vector<Plane> planes{};
};

} // namespace dexel::detail

#endif
