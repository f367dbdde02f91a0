// Tells triangles apart by outcodes, as in Cohen and Sutherland's clipping, and by separating axes where those fail.
#include "Contour/dexelSeparation.h"

namespace dexel::detail
{
namespace
{

/** The bits of an outcode for above and below the triangle. */
constexpr unsigned int OffPlane = 3U << 3;

/** Returns an upper bound on a vector's length, which needs no square root. */
double
Size(const Vector & axis)
{
  return std::abs(axis[0]) + std::abs(axis[1]) + std::abs(axis[2]);
}

bool
Has(const Triangle & triangle, std::uint32_t vertex)
{
  return triangle[0] == vertex || triangle[1] == vertex || triangle[2] == vertex;
}

} // namespace

Separable::Separable(const Mesh & mesh, const Triangle & triangle, double margin)
  : m_Triangle(triangle)
  , m_Corners(CornersOf(mesh, triangle))
  , m_Margin(margin)
{
  // No triangle of a contour has a side of more steps than this.
  constexpr double longestSide = 8;

  const Facet sides{ m_Corners[1] - m_Corners[0], m_Corners[2] - m_Corners[1], m_Corners[0] - m_Corners[2] };
  m_Normal = Cross(sides[0], sides[1]);
  const double height = Size(m_Normal) / (2 * std::max({ Size(sides[0]), Size(sides[1]), Size(sides[2]) }));
  m_WideMargin = margin * longestSide / height;
  for (int i = 0; i < 4; ++i)
  {
    const Vector axis = i < 3 ? Cross(sides[i], m_Normal) : m_Normal;
    const Vector unit = (1 / Size(axis)) * axis;
    m_Planes[0][i] = unit[0];
    m_Planes[1][i] = unit[1];
    m_Planes[2][i] = unit[2];
    m_Planes[3][i] = i == 1 ? Dot(unit, sides[0]) : 0;
  }
}

inline unsigned int
Separable::Outcode(const Vector & point, double margin) const
{
  const Vector          at = point - m_Corners[0];
  std::array<double, 4> heights{};
  for (int i = 0; i < 4; ++i)
  {
    heights[i] = at[0] * m_Planes[0][i] + at[1] * m_Planes[1][i] + at[2] * m_Planes[2][i] - m_Planes[3][i];
  }
  return (heights[0] > margin ? 1U : 0) | (heights[1] > margin ? 2U : 0) | (heights[2] > margin ? 4U : 0) |
         (heights[3] > margin ? 8U : 0) | (heights[3] < -margin ? 16U : 0);
}

bool
Separable::Passes(const Vector & from, const Vector & to) const
{
  const auto separates = [&](const Vector & axis) {
    const auto [least, most] =
      std::minmax({ Dot(m_Corners[0] - from, axis), Dot(m_Corners[1] - from, axis), Dot(m_Corners[2] - from, axis) });
    const double length = Dot(to - from, axis);
    return std::max(least - std::max(length, 0.0), std::min(length, 0.0) - most) > m_Margin * Size(axis);
  };
  const Vector along = to - from;
  return separates(Cross(along, m_Normal)) || separates(Cross(along, m_Corners[1] - m_Corners[0])) ||
         separates(Cross(along, m_Corners[2] - m_Corners[1])) || separates(Cross(along, m_Corners[0] - m_Corners[2])) ||
         separates(along);
}

/** Triangles that meet do so where a side of one, away from any shared vertex, meets the other. */
bool
Separable::IsClearOf(const Separable & other, int shared) const
{
  const Facet &                     corners = other.m_Corners;
  const std::array<unsigned int, 3> codes{ Outcode(corners[0], m_Margin),
                                           Outcode(corners[1], m_Margin),
                                           Outcode(corners[2], m_Margin) };
  if (shared == 2)
  {
    return ((codes[0] | codes[1] | codes[2]) & OffPlane) != 0;
  }
  for (int from = 0; from < 3; ++from)
  {
    const int to = (from + 1) % 3;
    if ((codes[from] & codes[to]) == 0 && !Has(m_Triangle, other.m_Triangle[from]) &&
        !Has(m_Triangle, other.m_Triangle[to]) && !Passes(corners[from], corners[to]))
    {
      return false;
    }
  }
  return true;
}

bool
Separable::IsApartFrom(const Mesh & mesh, const Triangle & triangle) const
{
  // Neighbours whose normals have a smaller cosine, which is an edge of under 11 degrees, count as folded.
  constexpr double sharpestFold = -0.98;

  // Most often one plane through all that they share has the rest of the other triangle well beyond it.
  int          shared = 0;
  unsigned int beyond = ~0U;
  for (int corner = 0; corner < 3; ++corner)
  {
    if (Has(triangle, m_Triangle[corner]))
    {
      ++shared;
      beyond &= ~(1U << (corner + 1) % 3);
    }
  }
  if (shared == 2)
  {
    beyond &= ~OffPlane;
  }
  for (const std::uint32_t vertex : triangle)
  {
    if (!Has(m_Triangle, vertex))
    {
      beyond &= Outcode(mesh.vertices[vertex], shared == 0 ? m_Margin : m_WideMargin);
    }
  }
  if (shared == 3 || (beyond & 31) != 0)
  {
    return shared < 3;
  }
  const Separable other(mesh, triangle, m_Margin);
  if (shared == 2)
  {
    const double facing = Dot(m_Normal, other.m_Normal);
    if (facing >= 0 || facing < sharpestFold * Norm(m_Normal) * Norm(other.m_Normal))
    {
      return facing >= 0;
    }
  }
  return IsClearOf(other, shared) && other.IsClearOf(*this, shared);
}

} // namespace dexel::detail
