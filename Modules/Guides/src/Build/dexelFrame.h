// Coordinates that are turned along a direction of travel, and a few helpers for triangles and axes. A guide is built
// in the frame of its insertion, so that seating it is a move along axis 0.
#ifndef dexelFrame_h
#define dexelFrame_h

#include "Contour/dexelContour.h"
#include "Mesh/dexelVectors.h"

namespace dexel::detail
{

/** Right-handed coordinates in millimetres, with the origin of LPS. Axis 0 is a direction of travel, and a coordinate
 * along it is called a depth. */
class Frame
{
public:
  /** Axis 1 lies as near as it can to the first of the `preferred` axes that is well clear of the direction. */
  explicit Frame(const Vector & direction, const std::array<Vector, 3> & preferred = Grid{}.axes);

  /** Returns the frame whose coordinates are those of LPS. */
  static Frame
  Lps()
  {
    return Frame({ 1, 0, 0 });
  }

  /** Turns a point or a direction from LPS into this frame. */
  [[nodiscard]] Vector
  Into(const Vector & vector) const
  {
    return { Dot(m_Axes[0], vector), Dot(m_Axes[1], vector), Dot(m_Axes[2], vector) };
  }

  /** Turns a point or a direction from this frame into LPS. */
  [[nodiscard]] Vector
  OutOf(const Vector & vector) const
  {
    return vector[0] * m_Axes[0] + vector[1] * m_Axes[1] + vector[2] * m_Axes[2];
  }

  /** Returns the frame's unit axes, in LPS. */
  [[nodiscard]] const std::array<Vector, 3> &
  GetAxes() const
  {
    return m_Axes;
  }

  [[nodiscard]] std::vector<Vector>
  Into(std::vector<Vector> points) const;

  /** Returns, in this frame, those triangles of a mesh whose boxes meet `window`. The window is in this frame too. */
  [[nodiscard]] Mesh
  Into(const Mesh & mesh, const Bounds & window = Everywhere) const;

  /** Returns the surface, in LPS, of a solid that is in this frame. `allows` is as for Contour. */
  [[nodiscard]] Mesh
  ToSurface(SolidData solid, const Task & task, const Allows & allows = {}) const;

private:
  std::array<Vector, 3> m_Axes;
};

/** Adds a triangle that shares no vertex with the mesh's others. */
void
AddFacet(Mesh & mesh, const Facet & corners);

inline Vector
CentreOf(const Facet & corners)
{
  return (1.0 / 3) * (corners[0] + corners[1] + corners[2]);
}

inline Vector
CentreOf(const Bounds & bounds)
{
  return 0.5 * (bounds.lower + bounds.upper);
}

/** Calls visit(piece) for the pieces of a triangle that meet `window`, once it is halved along its longest side until
 * no side is longer than `longest`. */
template <typename TVisit>
void
ForSmallFacets(const Facet & corners, double longest, const Bounds & window, const TVisit & visit)
{
  if (IsEmpty(Common(BoundsAround(corners), window)))
  {
    return;
  }
  const Vector lengths{ Norm(corners[1] - corners[0]), Norm(corners[2] - corners[1]), Norm(corners[0] - corners[2]) };
  const auto   side = std::max_element(lengths.begin(), lengths.end()) - lengths.begin();
  if (lengths[side] <= longest)
  {
    visit(corners);
    return;
  }
  const Vector & start = corners[side];
  const Vector & end = corners[(side + 1) % 3];
  const Vector & apex = corners[(side + 2) % 3];
  const Vector   middle = 0.5 * (start + end);
  ForSmallFacets({ start, middle, apex }, longest, window, visit);
  ForSmallFacets({ middle, end, apex }, longest, window, visit);
}

/** Returns unit vectors at right angles: the second along `normal`, and the first as near as can be to `direction`. */
std::array<Vector, 3>
SquareAxes(const Vector & direction, const Vector & normal);

} // namespace dexel::detail

#endif
