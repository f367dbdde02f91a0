// Keeps the triangles around each vertex in linked lists, for local edits of a mesh. A corner is one vertex of one
// triangle, and its number is three times the triangle's, plus 0, 1 or 2.
#ifndef dexelCornerLists_h
#define dexelCornerLists_h

#include "dexelMesh.h"

#include <algorithm>
#include <cassert>
#include <limits>

namespace dexel::detail
{

/** The triangles round each vertex of a mesh, kept up to date while the mesh is edited through this. */
class CornerLists
{
public:
  /** Lists the corners of a mesh, which must outlive this object. */
  explicit CornerLists(Mesh & mesh)
    : m_Mesh(mesh)
    , m_First(mesh.vertices.size(), None)
    , m_Next(3 * mesh.triangles.size())
  {
    for (std::uint32_t corner = 0; corner < m_Next.size(); ++corner)
    {
      Link(corner);
    }
  }

  /** Calls visit(triangle, next, previous) for each triangle around a vertex, in no particular order. `next` and
   * `previous` are the triangle's other two vertices, counter-clockwise. */
  template <typename TVisit>
  void
  ForCorners(std::uint32_t vertex, const TVisit & visit)
  {
    for (std::uint32_t * link = &m_First[vertex]; *link != None;)
    {
      const std::uint32_t corner = *link;
      const Triangle &    t = m_Mesh.triangles[corner / 3];
      if (IsRemoved(t))
      {
        *link = m_Next[corner];
        continue;
      }
      visit(corner / 3, t[(corner + 1) % 3], t[(corner + 2) % 3]);
      link = &m_Next[corner];
    }
  }

  /** Adds a vertex to the mesh, and returns its index. */
  std::uint32_t
  AddVertex(const Vector & point)
  {
    m_Mesh.vertices.push_back(point);
    m_First.push_back(None);
    return static_cast<std::uint32_t>(m_First.size() - 1);
  }

  /** Adds a triangle to the mesh. */
  void
  AddTriangle(const Triangle & triangle)
  {
    m_Mesh.triangles.push_back(triangle);
    for (int i = 0; i < 3; ++i)
    {
      m_Next.emplace_back();
      Link(static_cast<std::uint32_t>(m_Next.size() - 1));
    }
  }

  /** Marks a triangle as removed. It stays in the mesh, so that the others keep their numbers. */
  void
  Remove(std::uint32_t triangle)
  {
    m_Mesh.triangles[triangle][0] = None;
  }

  /** Returns whether Remove has marked this triangle. */
  static bool
  IsRemoved(const Triangle & triangle)
  {
    return triangle[0] == None;
  }

  /** Moves a triangle's corner to another vertex. Each triangle round `from` must be moved or removed. */
  void
  MoveCorner(std::uint32_t triangle, std::uint32_t from, std::uint32_t to)
  {
    Triangle & t = m_Mesh.triangles[triangle];
    const auto corner = static_cast<std::uint32_t>(std::find(t.begin(), t.end(), from) - t.begin());
    assert(corner < 3);
    t[corner] = to;
    Link(3 * triangle + corner);
    m_First[from] = None;
  }

private:
  static constexpr std::uint32_t None = std::numeric_limits<std::uint32_t>::max();

  /** Puts a corner at the head of its vertex's list. */
  void
  Link(std::uint32_t corner)
  {
    std::uint32_t & first = m_First[m_Mesh.triangles[corner / 3][corner % 3]];
    m_Next[corner] = first;
    first = corner;
  }

  Mesh & m_Mesh;

  /** The first corner in each vertex's list, and the corner that follows each corner. */
  std::vector<std::uint32_t> m_First;
  std::vector<std::uint32_t> m_Next;
};

} // namespace dexel::detail

#endif
