// A fan of triangles about one corner would spill out of a concave polygon, so ears are cut off one by one. An ear is a
// convex corner whose triangle holds no other corner, as seen along the polygon's normal. The plumpest goes first.
#include "Mesh/dexelPolygons.h"

#include "Support/dexelVectorMath.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <set>

namespace dexel::detail
{
namespace
{

/** The corners of a polygon that have not been cut off yet. */
class EarCutter
{
public:
  EarCutter(const std::vector<std::uint32_t> & cell, const Mesh & mesh)
  {
    const std::size_t count = cell.size();
    for (std::size_t i = 0; i < count; ++i)
    {
      const Vector point = mesh.vertices[cell[i]] - mesh.vertices[cell[0]];
      m_Corners.push_back({ point, cell[i], (i + count - 1) % count, (i + 1) % count, 0 });
    }
    for (const Corner & corner : m_Corners)
    {
      m_Normal = m_Normal + Cross(corner.point, m_Corners[corner.next].point);
    }
    for (std::size_t i = 0; i < count; ++i)
    {
      if (!IsConvex(i))
      {
        m_Blockers.insert(i);
      }
    }
    for (std::size_t i = 0; i < count; ++i)
    {
      Rate(i);
    }
  }

  /** Adds the triangles. A polygon that is degenerate or crosses itself may run out of ears. Any corner is then cut
   * off, which at least leaves no hole in the surface. */
  void
  Cut(std::vector<Triangle> & triangles)
  {
    std::size_t any = 0;
    for (std::size_t left = m_Corners.size(); left >= 3; --left)
    {
      const std::size_t ear = m_Ears.empty() ? any : m_Ears.begin()->second;
      const Corner      corner = m_Corners[ear];
      triangles.push_back({ m_Corners[corner.previous].vertex, corner.vertex, m_Corners[corner.next].vertex });
      m_Ears.erase({ corner.thinness, ear });
      m_Blockers.erase(ear);
      m_Corners[corner.previous].next = corner.next;
      m_Corners[corner.next].previous = corner.previous;
      Rate(corner.previous);
      Rate(corner.next);
      any = corner.next;
    }
  }

private:
  struct Corner
  {
    Vector        point;
    std::uint32_t vertex;
    std::size_t   previous;
    std::size_t   next;

    /** If it is an ear: the square of its triangle's perimeter, over its area. */
    double thinness;
  };

  /** Returns a multiple of the triangle's area, which is positive if it turns as the polygon does. */
  [[nodiscard]] double
  Turn(const Vector & a, const Vector & b, const Vector & c) const
  {
    return Dot(Cross(b - a, c - a), m_Normal);
  }

  [[nodiscard]] bool
  IsConvex(std::size_t i) const
  {
    const Corner & corner = m_Corners[i];
    return Turn(m_Corners[corner.previous].point, corner.point, m_Corners[corner.next].point) > 0;
  }

  /** Lists the corner among the ears, or takes it from them. */
  void
  Rate(std::size_t i)
  {
    Corner & corner = m_Corners[i];
    m_Ears.erase({ corner.thinness, i });
    if (!IsConvex(i))
    {
      return;
    }
    m_Blockers.erase(i);
    const Vector & a = m_Corners[corner.previous].point;
    const Vector & b = corner.point;
    const Vector & c = m_Corners[corner.next].point;
    // A polygon that has a channel to a hole passes twice through the same points.
    const auto isInside = [&](std::size_t other) {
      const Vector & p = m_Corners[other].point;
      return p != a && p != b && p != c && Turn(a, b, p) >= 0 && Turn(b, c, p) >= 0 && Turn(c, a, p) >= 0;
    };
    const double perimeter = std::sqrt(Dot(b - a, b - a)) + std::sqrt(Dot(c - b, c - b)) + std::sqrt(Dot(a - c, a - c));
    const double thinness = perimeter * perimeter / Turn(a, b, c);
    if (!std::isnan(thinness) && std::none_of(m_Blockers.begin(), m_Blockers.end(), isInside))
    {
      corner.thinness = thinness;
      m_Ears.emplace(thinness, i);
    }
  }

  std::vector<Corner> m_Corners;
  Vector              m_Normal{ 0, 0, 0 };

  /** The corners that are not convex. A triangle that holds any corner holds one of these. */
  std::set<std::size_t> m_Blockers;

  std::set<std::pair<double, std::size_t>> m_Ears;
};

} // namespace

void
AddPolygon(const std::vector<std::uint32_t> & cell, Mesh & mesh)
{
  assert(std::all_of(cell.begin(), cell.end(), [&](std::uint32_t index) { return index < mesh.vertices.size(); }));
  if (cell.size() == 3)
  {
    mesh.triangles.push_back({ cell[0], cell[1], cell[2] });
  }
  else if (cell.size() > 3)
  {
    EarCutter(cell, mesh).Cut(mesh.triangles);
  }
}

} // namespace dexel::detail
