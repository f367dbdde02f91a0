#ifndef dexelFaceGrid_h
#define dexelFaceGrid_h

#include "Mesh/dexelVectors.h"

namespace dexel::detail
{

/** A spatial hash of the small triangles of a changing mesh, whose coordinates are steps of a lattice. */
class FaceGrid
{
public:
  struct Face
  {
    Triangle       triangle;
    Bounds         bounds;
    std::uint8_t * removed;
    std::uint32_t  visit = 0;
  };

  explicit FaceGrid(std::size_t expected)
  {
    std::size_t size = 64;
    while (size < expected)
    {
      size *= 2;
    }
    m_Heads.assign(size, None);
    m_Faces.reserve(expected);
  }

  void
  Add(const Face & face)
  {
    // Most triangles touch the sides of their cell, which need not put them in the blocks beyond.
    ForBuckets(Grown(face.bounds, -Tiny), [&](std::uint32_t & head) {
      m_Links.push_back({ static_cast<std::uint32_t>(m_Faces.size()), head });
      head = static_cast<std::uint32_t>(m_Links.size() - 1);
    });
    m_Faces.push_back(face);
  }

  /** Calls visit(face) once for each that is not removed, and whose bounds meet these. */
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

  /** The one that has this edge, whose middle is given, or null. */
  const Face *
  FindEdge(std::uint32_t from, std::uint32_t to, const Vector & middle)
  {
    const Face * found = nullptr;
    ForBuckets(Grown({ middle, middle }, 2 * Tiny), [&](const std::uint32_t & head) {
      for (std::uint32_t link = head; link != None && found == nullptr; link = m_Links[link].next)
      {
        const Face & face = m_Faces[m_Links[link].face];
        const auto [a, b, c] = face.triangle;
        if (std::min({ (a ^ from) | (b ^ to), (b ^ from) | (c ^ to), (c ^ from) | (a ^ to) }) == 0 &&
            *face.removed == 0)
        {
          found = &face;
        }
      }
    });
    return found;
  }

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

  std::vector<std::uint32_t> m_Heads;
  std::vector<Link>          m_Links;
  std::vector<Face>          m_Faces;
  std::uint32_t              m_Visit = 0;
};

} // namespace dexel::detail

#endif
