#ifndef dexelFrame_h
#define dexelFrame_h

#include "Contour/dexelContour.h"
#include "Mesh/dexelVectors.h"

namespace dexel::detail
{

/** Right-handed coordinates, in millimetres, whose axis 0 is a direction of travel. A coordinate along it is a depth.
 */
class Frame
{
public:
  /** Axis 1 lies as near as it can to the first of `preferred` that is well clear of the direction. */
  explicit Frame(const Vector & direction, const std::array<Vector, 3> & preferred = Grid{}.axes);

  /** From LPS, for points and directions alike. */
  [[nodiscard]] Vector
  Into(const Vector & vector) const
  {
    return { Dot(m_Axes[0], vector), Dot(m_Axes[1], vector), Dot(m_Axes[2], vector) };
  }

  [[nodiscard]] Vector
  OutOf(const Vector & vector) const
  {
    return vector[0] * m_Axes[0] + vector[1] * m_Axes[1] + vector[2] * m_Axes[2];
  }

  [[nodiscard]] const std::array<Vector, 3> &
  GetAxes() const
  {
    return m_Axes;
  }

  [[nodiscard]] std::vector<Vector>
  Into(std::vector<Vector> points) const;

  /** The triangles whose boxes meet `window`, in this frame. */
  [[nodiscard]] Mesh
  Into(const Mesh & mesh, const Bounds & window = Everywhere) const;

  /** The surface, in LPS, of dexels in this frame. */
  [[nodiscard]] Mesh
  ToSurface(SolidData solid, const Task & task, const Allows & allows = {}) const;

private:
  std::array<Vector, 3> m_Axes;
};

/** With vertices of its own. */
void
AddFacet(Mesh & mesh, const Facet & corners);

inline Vector
CentreOf(const Facet & corners)
{
  return (1.0 / 3) * (corners[0] + corners[1] + corners[2]);
}

/** Unit vectors at right angles: the second along `normal`, and the first as near as it can be to `direction`. */
std::array<Vector, 3>
SquareAxes(const Vector & direction, const Vector & normal);

} // namespace dexel::detail

#endif
