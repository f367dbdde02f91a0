// The simple shapes that a guide is built from and cut by. A ray meets each of them in one interval.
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
  /** Returns a box. Its axes are unit vectors at right angles, and `halfSize` is measured along them. */
  static Convex
  Cuboid(const Vector & center, const std::array<Vector, 3> & axes, const Vector & halfSize);

  /** Returns a box along the coordinate axes. */
  static Convex
  Cuboid(const Bounds & bounds);

  /** Returns a cylinder round axes[0]. */
  static Convex
  Cylinder(const Vector & center, const std::array<Vector, 3> & axes, double halfLength, double radius);

  static Convex
  Ball(const Vector & center, double radius);

  /** Returns a box along the coordinate axes that holds the shape. */
  [[nodiscard]] const Bounds &
  GetBounds() const
  {
    return m_Bounds;
  }

  [[nodiscard]] double
  GetVolume() const;

  /** Returns the shape with each face moved outward by `margin`. Its edges stay sharp. */
  [[nodiscard]] Convex
  Grown(double margin) const;

  [[nodiscard]] bool
  Holds(const Vector & point) const;

  /** Returns the shape's nearest point. That is the point itself if it lies inside. */
  [[nodiscard]] Vector
  FindNearest(const Vector & point) const;

  /** Appends each face as an exact surface of its own, so that contouring can keep the edges between them sharp. */
  void
  AddFaces(std::vector<Surface> & surfaces) const;

  /** Returns the stretch of a line along a coordinate axis that lies inside, in millimetres from `start`. Returns
   * nullopt if the line misses the shape. */
  [[nodiscard]] std::optional<RealRun>
  Clip(const Vector & start, int axis) const;

private:
  /** The first `flatAxes` of the axes end in planes: three for a box, one for a cylinder and none for a ball. The other
   * axes share one radius, which is their half size. */
  Convex(const Vector & center, const std::array<Vector, 3> & axes, const Vector & halfSize, int flatAxes);

  /** Returns the nearest point of a face's plane, cylinder or sphere. There are two faces for each flat axis, and then
   * the round one. */
  [[nodiscard]] Contact
  Touch(int face, const Vector & point) const;

  Vector                m_Center;
  std::array<Vector, 3> m_Axes;
  Vector                m_HalfSize;
  int                   m_FlatAxes;

  /** How far one must go along each coordinate axis to get one millimetre along each of the shape's own axes. */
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

  /** Does what Convex::Clip does, and cuts the stretch at the planes. */
  [[nodiscard]] std::optional<RealRun>
  Clip(const Vector & start, int axis) const;

  Convex             shape;
  std::vector<Plane> planes{};
};

} // namespace dexel::detail

#endif
