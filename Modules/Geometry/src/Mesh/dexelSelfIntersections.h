#ifndef dexelSelfIntersections_h
#define dexelSelfIntersections_h

#include "Mesh/dexelBvh.h"
#include "Support/dexelTask.h"

#include <optional>

namespace dexel::detail
{

/** How near two triangles can be brought by rounding their coordinates to a type with this epsilon. */
double
RoundingMargin(const Mesh & mesh, double epsilon);

/** Finds the triangles of a welded mesh that meet other than at the corners and edges that they share. */
class SelfIntersections
{
public:
  using Visit = std::function<void(std::uint32_t, std::uint32_t)>;
  using Filter = std::function<bool(std::uint32_t, std::uint32_t)>;

  /** Triangles meet if they come within `margin` of each other. The mesh must outlive this. */
  SelfIntersections(const Mesh & mesh, double margin, const Task & task);

  /** Calls visit(a, b) once for each pair that passes the filter and meets, from any thread. */
  void
  ForEach(const Filter & filter, const Visit & visit, const Task & task) const;

  /** Adds the triangles that could meet one with these corners. */
  void
  FindAround(const Facet & corners, std::vector<std::uint32_t> & triangles) const;

private:
  /** Three coordinates of 20 bits to a word, each with a spare bit above it, so that one subtraction compares them. */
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

  /** From the tree's frame, with room for the margin. */
  template <typename TPoint>
  [[nodiscard]] PackedBox
  Pack(const TPoint & lower, const TPoint & upper) const;

  [[nodiscard]] PackedBox
  BoxAround(const Facet & corners) const;

  /** Calls visit(first, last) with the places in the tree's order of each leaf, from `start` on, that the box meets. */
  template <typename TVisit>
  void
  ForLeaves(const PackedBox & box, std::uint32_t start, const TVisit & visit) const;

  /** A leaf's triangles against those that come later. `others` is scratch space. */
  void
  SearchFrom(std::uint32_t leaf, const Filter & filter, const Visit & visit, std::vector<std::uint32_t> & others) const;

  const Mesh &              m_Mesh;
  double                    m_Margin = 0;
  std::optional<Bvh>        m_Tree;
  std::vector<PackedBox>    m_Boxes;    // [node]
  std::vector<Item>         m_Items;    // in the tree's order
  std::vector<std::uint8_t> m_Unfolded; // [vertex]
};

} // namespace dexel::detail

#endif
