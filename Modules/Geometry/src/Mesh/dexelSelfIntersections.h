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
  struct FloatBox
  {
    std::array<float, 3> lower;
    std::array<float, 3> upper;
  };

  [[nodiscard]] FloatBox
  BoxAround(const Facet & corners) const;

  /** Calls visit(first, last) with the places in the tree's order of each leaf, from `start` on, that the box meets. */
  template <typename TVisit>
  void
  ForLeaves(const FloatBox & box, std::uint32_t start, const TVisit & visit) const;

  const Mesh &              m_Mesh;
  double                    m_Margin = 0;
  std::optional<Bvh>        m_Tree;
  std::vector<std::uint8_t> m_Unfolded; // [vertex]
};

} // namespace dexel::detail

#endif
