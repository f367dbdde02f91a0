// Finds the triangles of a mesh that cross or touch each other.
#ifndef dexelSelfIntersections_h
#define dexelSelfIntersections_h

#include "Mesh/dexelBvh.h"
#include "Support/dexelTask.h"

#include <optional>

namespace dexel::detail
{

/** Returns how much nearer two triangles can come when their coordinates are rounded to a type with this epsilon. */
double
RoundingMargin(const Mesh & mesh, double epsilon);

/** Finds the triangles of a welded mesh that meet other than at the corners and edges that they share. */
class SelfIntersections
{
public:
  /** Both take the indices of two triangles. */
  using Visit = std::function<void(std::uint32_t, std::uint32_t)>;
  using Filter = std::function<bool(std::uint32_t, std::uint32_t)>;

  /** Triangles meet if they come within `margin` of each other. The mesh must outlive this. */
  SelfIntersections(const Mesh & mesh, double margin, const Task & task);

  /** Calls visit(a, b) once for each pair that passes the filter and meets, from any thread. */
  void
  ForEach(const Filter & filter, const Visit & visit, const Task & task) const;

  /** Appends the indices of the triangles that could meet a triangle with these corners. */
  void
  FindAround(const Facet & corners, std::vector<std::uint32_t> & triangles) const;

private:
  /** A box whose corners each hold three coordinates of 20 bits in one word. Each coordinate has a spare bit above
   * it, so one subtraction compares all three. */
  struct PackedBox
  {
    std::uint64_t lower;
    std::uint64_t upper;

    [[nodiscard]] bool
    Overlaps(const PackedBox & other) const
    {
      constexpr std::uint64_t spare = 1ULL << 20 | 1ULL << 41 | 1ULL << 62;
      return (((upper | spare) - other.lower) & ((other.upper | spare) - lower) & spare) == spare;
    }
  };

  struct Item
  {
    PackedBox box;
    Triangle  triangle;
  };

  /** Packs a box that is given in the tree's frame, and widens it by the margin. */
  template <typename TPoint>
  [[nodiscard]] PackedBox
  Pack(const TPoint & lower, const TPoint & upper) const;

  /** Returns the packed box of a triangle that is given in millimetres. */
  [[nodiscard]] PackedBox
  BoxAround(const Facet & corners) const;

  /** Calls visit(first, last) with the places in the tree's order of each leaf, from `start` on, that the box meets. */
  template <typename TVisit>
  void
  ForLeaves(const PackedBox & box, std::uint32_t start, const TVisit & visit) const;

  /** Tests a leaf's triangles against each other and against those of later leaves. `others` is scratch space. */
  void
  SearchFrom(std::uint32_t leaf, const Filter & filter, const Visit & visit, std::vector<std::uint32_t> & others) const;

  const Mesh &       m_Mesh;
  double             m_Margin = 0;
  std::optional<Bvh> m_Tree;

  /** The box of each node, and the triangles in the tree's order. */
  std::vector<PackedBox> m_Boxes;
  std::vector<Item>      m_Items;

  /** For each vertex, whether its own triangles surely do not meet each other. */
  std::vector<std::uint8_t> m_Unfolded;
};

} // namespace dexel::detail

#endif
