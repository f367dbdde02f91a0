// A fast, cautious test that two small triangles of a mesh do not meet.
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
  /** Prepares one triangle of the mesh. Others must stay `margin` away from it. */
  Separable(const Mesh & mesh, const Triangle & triangle, double margin);

  /** Returns whether the two triangles meet only in the vertices and the edge that they share, and do not fold onto
   * each other there. */
  [[nodiscard]] bool
  IsApartFrom(const Mesh & mesh, const Triangle & triangle) const;

private:
  /** Returns a bit for each plane that the point lies more than `margin` beyond: three for the planes that stand on
   * the sides, and two for above and below the triangle. */
  [[nodiscard]] unsigned int
  Outcode(const Vector & point, double margin) const;

  /** Returns whether a segment goes by the triangle, as seen along the axes that outcodes do not try. */
  [[nodiscard]] bool
  Passes(const Vector & from, const Vector & to) const;

  /** Returns whether the other's sides stay clear of this triangle. The two have `shared` vertices in common. */
  [[nodiscard]] bool
  IsClearOf(const Separable & other, int shared) const;

  Triangle m_Triangle;
  Facet    m_Corners;
  double   m_Margin;

  /** The margin for a triangle that shares a corner. One that keeps it is clear of the far side too, however near
   * that is. */
  double m_WideMargin;

  Vector m_Normal;

  /** The planes of the sides and of the triangle, by coefficient, with the first corner as their origin. */
  std::array<std::array<double, 4>, 4> m_Planes;
};

} // namespace dexel::detail

#endif
