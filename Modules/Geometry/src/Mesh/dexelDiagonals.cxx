// Counts the triangles on each edge, and flips the diagonals that have more than two.
#include "Mesh/dexelDiagonals.h"

#include "Mesh/dexelTopology.h"

#include <map>

namespace dexel::detail
{
namespace
{

/** Flips crowded diagonals, and keeps count of the triangles on each edge while it does. */
class DiagonalFlipper
{
public:
  explicit DiagonalFlipper(Mesh & mesh)
    : m_Mesh(mesh)
    , m_PointOf(FindFirstEqual(mesh, Task(OneThread)))
  {
    m_Edges.reserve(3 * mesh.triangles.size());
    for (const auto & [a, b, c] : mesh.triangles)
    {
      m_Edges.insert(m_Edges.end(), { KeyOf(a, b), KeyOf(b, c), KeyOf(c, a) });
    }
    std::sort(m_Edges.begin(), m_Edges.end());
    for (std::size_t i = 2; i < m_Edges.size(); ++i)
    {
      if (m_Edges[i] == m_Edges[i - 2])
      {
        m_Uses[m_Edges[i]] = CountOriginalUses(m_Edges[i]);
      }
    }
  }

  /** Flips the crowded diagonals of one polygon. Unless `mayFold`, it keeps those whose flip would lay one of the two
   * triangles over the other, as at a concave corner. */
  void
  Flip(const SplitPolygon & polygon, bool mayFold)
  {
    for (std::size_t i = polygon.first; i < polygon.last && !m_Uses.empty(); ++i)
    {
      for (int corner = 0; corner < 3; ++corner)
      {
        const Triangle & t = m_Mesh.triangles[i];
        const auto       uses = m_Uses.find(KeyOf(t[corner], t[(corner + 1) % 3]));
        for (std::size_t j = i + 1; j < polygon.last && uses != m_Uses.end() && uses->second > 2; ++j)
        {
          if (TryFlip(m_Mesh.triangles[i], corner, m_Mesh.triangles[j], mayFold))
          {
            break;
          }
        }
      }
    }
  }

private:
  /** Returns a number for the edge between the points of two vertices, which is the same both ways. */
  [[nodiscard]] std::uint64_t
  KeyOf(std::uint32_t a, std::uint32_t b) const
  {
    return std::uint64_t{ std::min(m_PointOf[a], m_PointOf[b]) } << 32 | std::max(m_PointOf[a], m_PointOf[b]);
  }

  [[nodiscard]] std::ptrdiff_t
  CountOriginalUses(std::uint64_t key) const
  {
    const auto [first, last] = std::equal_range(m_Edges.begin(), m_Edges.end(), key);
    return last - first;
  }

  /** Flips the edge that leaves a corner of `one`, if `other` lies beyond it and the new edge is free. */
  bool
  TryFlip(Triangle & one, int corner, Triangle & other, bool mayFold)
  {
    const std::uint32_t from = one[corner];
    const std::uint32_t to = one[(corner + 1) % 3];
    const auto          back = std::find(other.begin(), other.end(), to) - other.begin();
    if (back == 3 || other[(back + 1) % 3] != from)
    {
      return false;
    }
    const std::uint32_t left = one[(corner + 2) % 3];
    const std::uint32_t right = other[(back + 2) % 3];
    const Triangle      first{ left, from, right };
    const Triangle      second{ right, to, left };
    const std::uint64_t key = KeyOf(left, right);
    const bool          folds = Dot(AreaVector(CornersOf(m_Mesh, first)), AreaVector(CornersOf(m_Mesh, second))) <= 0;
    if (m_PointOf[left] == m_PointOf[right] || m_Uses.count(key) > 0 || CountOriginalUses(key) > 0 ||
        (folds && !mayFold))
    {
      return false;
    }
    m_Uses[KeyOf(from, to)] -= 2;
    m_Uses[key] = 2;
    one = first;
    other = second;
    return true;
  }

  Mesh &                     m_Mesh;
  std::vector<std::uint32_t> m_PointOf;

  /** The key of each side of each triangle as it was at first, in rising order. */
  std::vector<std::uint64_t> m_Edges;

  /** The number of triangles that each edge has now, for the edges that had more than two and for the new ones. */
  std::map<std::uint64_t, std::ptrdiff_t> m_Uses;
};

} // namespace

void
SeparateDiagonals(Mesh & mesh, const std::vector<SplitPolygon> & polygons)
{
  if (polygons.empty())
  {
    return;
  }

  // Of two polygons that share a diagonal, only one need flip it. So those that can without a fold go first.
  DiagonalFlipper flipper(mesh);
  for (const bool mayFold : { false, true })
  {
    for (const SplitPolygon & polygon : polygons)
    {
      assert(polygon.first <= polygon.last && polygon.last <= mesh.triangles.size());
      flipper.Flip(polygon, mayFold);
    }
  }
}

} // namespace dexel::detail
