#ifndef dexelSeparation_h
#define dexelSeparation_h

#include "Mesh/dexelVectors.h"

namespace dexel::detail
{

/** A triangle of a mesh, ready to be told apart from others by separating axes. Each test leaves a margin, so that its
 * answer still holds once the vertices are rounded to float; it errs toward "not apart". */
class Separable
{
public:
  Separable(const Mesh & mesh, const Triangle & triangle, double margin);

  /** Whether the two meet only in the vertices and the edge that they share, and do not fold onto each other there. */
  [[nodiscard]] bool
  IsApartFrom(const Mesh & mesh, const Triangle & triangle) const;

private:
  /** A bit for each side, and two for the plane, that the point is beyond. */
  [[nodiscard]] unsigned int
  Outcode(const Vector & point, double margin) const;

  [[nodiscard]] bool
  Passes(const Vector & from, const Vector & to) const;

  [[nodiscard]] bool
  IsClearOf(const Separable & other, int shared) const;

  Triangle m_Triangle;
  Facet    m_Corners;
  double   m_Margin;

  /** Clear of this, a triangle that shares a corner is clear of the far side too, however near that is. */
  double m_WideMargin;

  Vector m_Normal;

  /** The planes of the sides and of the triangle, by coefficient, with the first corner as their origin. */
  std::array<std::array<double, 4>, 4> m_Planes;
};

} // namespace dexel::detail

#endif
