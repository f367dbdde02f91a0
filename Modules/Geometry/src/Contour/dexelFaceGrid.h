// Finds the triangles of a changing mesh by their place or by their edges, with two hash tables.
#ifndef dexelFaceGrid_h
#define dexelFaceGrid_h

#include "Mesh/dexelVectors.h"

#include <utility>

namespace dexel::detail
{

/** A spatial hash of the small triangles of a changing mesh, whose coordinates are steps of a lattice. */
class FaceGrid
{
public:
  /** A triangle, with its box and the flag that says whether it has been taken out of the mesh. */
  struct Face
  {
    Triangle       triangle;
    Bounds         bounds;
    std::uint8_t * removed;

    /** The last search that met it, so that no search reports it twice. */
    std::uint32_t visit = 0;
  };

  /** Makes room for about this many faces. */
  explicit FaceGrid(std::size_t expected)
  {
    std::size_t size = 64;
    while (size < expected)
    {
      size *= 2;
    }
    m_Heads.assign(size, None);
    m_EdgeHeads.assign(2 * size, None);
    m_Faces.reserve(expected);
    m_NextEdges.reserve(3 * expected);
  }

  void
  Add(const Face & face)
  {
    // Most triangles touch the sides of their cell, which need not put them in the blocks beyond.
    ForBuckets(Grown(face.bounds, -Tiny), [&](std::uint32_t & head) {
      m_Links.push_back({ static_cast<std::uint32_t>(m_Faces.size()), head });
      head = static_cast<std::uint32_t>(m_Links.size() - 1);
    });
    for (int corner = 0; corner < 3; ++corner)
    {
      std::uint32_t & head = m_EdgeHeads[face.triangle[corner] & (m_EdgeHeads.size() - 1)];
      m_NextEdges.push_back(std::exchange(head, static_cast<std::uint32_t>(m_NextEdges.size())));
    }
    m_Faces.push_back(face);
  }

  /** Calls visit(face) once for each face that is not removed and whose bounds meet these. */
  template <typename TVisit>
  void
  ForFacesIn(const Bounds & bounds, const TVisit & visit)
  {
    ++m_Visit;
    ForBuckets(Grown(bounds, 2 * Tiny), [&](const std::uint32_t & head) {
      for (std::uint32_t link = head; link != None; link = m_Links[link].next)
      {
        Face & face = m_Faces[m_Links[link].face];
        if (face.visit != m_Visit && Meet(face.bounds, bounds) && *face.removed == 0)
        {
          face.visit = m_Visit;
          visit(face);
        }
      }
    });
  }

  /** Returns the face that is not removed and has an edge from one vertex to another, or null if there is none. */
  [[nodiscard]] const Face *
  FindEdge(std::uint32_t from, std::uint32_t to) const
  {
    for (std::uint32_t edge = m_EdgeHeads[from & (m_EdgeHeads.size() - 1)]; edge != None; edge = m_NextEdges[edge])
    {
      const Face & face = m_Faces[edge / 3];
      if (face.triangle[edge % 3] == from && face.triangle[(edge + 1) % 3] == to && *face.removed == 0)
      {
        return &face;
      }
    }
    return nullptr;
  }

  /** Returns whether two boxes overlap or touch. */
  static bool
  Meet(const Bounds & a, const Bounds & b)
  {
    const auto gap = [&](int axis) { return std::max(a.lower[axis] - b.upper[axis], b.lower[axis] - a.upper[axis]); };
    return std::max(std::max(gap(0), gap(1)), gap(2)) <= 0;
  }

private:
  static constexpr std::uint32_t None = 0xffffffff;
  static constexpr double        Tiny = 1e-7;

  struct Link
  {
    std::uint32_t face;
    std::uint32_t next;
  };

  /** Calls visit(head) for the list of each block of the lattice that the bounds meet. */
  template <typename TVisit>
  void
  ForBuckets(const Bounds & bounds, const TVisit & visit)
  {
    // Blocks are two steps wide, and nothing lies further than this before the lattice.
    constexpr double             lead = 16;
    std::array<std::uint32_t, 3> first{};
    std::array<std::uint32_t, 3> last{};
    for (int axis = 0; axis < 3; ++axis)
    {
      first[axis] = static_cast<std::uint32_t>(bounds.lower[axis] + lead) / 2;
      last[axis] = std::max(first[axis], static_cast<std::uint32_t>(bounds.upper[axis] + lead) / 2);
    }
    for (std::uint32_t z = first[2]; z <= last[2]; ++z)
    {
      for (std::uint32_t y = first[1]; y <= last[1]; ++y)
      {
        for (std::uint32_t x = first[0]; x <= last[0]; ++x)
        {
          visit(m_Heads[(x + 19349663U * y + 83492791U * z) & (m_Heads.size() - 1)]);
        }
      }
    }
  }

  /** Linked lists of the faces in each block, by a hash of the block. */
  std::vector<std::uint32_t> m_Heads;
  std::vector<Link>          m_Links;

  /** Linked lists of the edges that leave each vertex, by its low bits. Edge 3 f + c leaves corner c of face f. */
  std::vector<std::uint32_t> m_EdgeHeads;
  std::vector<std::uint32_t> m_NextEdges;

  std::vector<Face> m_Faces;
  std::uint32_t     m_Visit = 0;
};

} // namespace dexel::detail

#endif
