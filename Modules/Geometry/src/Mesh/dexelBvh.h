#ifndef dexelBvh_h
#define dexelBvh_h

#include "Mesh/dexelVectors.h"

namespace dexel::detail
{

/** A bounding volume hierarchy over triangles, split by their Morton codes (a linear BVH; Lauterbach et al. 2009). Its
 * boxes are floats, in a frame whose unit is the size of the mesh. The searches of one mesh can share it. */
struct Bvh
{
  /** Nodes are in depth-first order, so a search needs no stack: it steps to the next node or skips to `after`. */
  struct Node
  {
    std::array<float, 3> lower;
    std::array<float, 3> upper;
    std::uint32_t        after;

    /** A node holds `order` from its own `first` up to that of the node after it. */
    std::uint32_t first;
  };

  /** Over the chosen triangles. The frame also spans `reach` millimetres. */
  Bvh(const Mesh & mesh, const std::vector<bool> & chosen, double reach);

  /** Over all of them. */
  explicit Bvh(const Mesh & mesh, double reach = 0)
    : Bvh(mesh, std::vector<bool>(mesh.triangles.size(), true), reach)
  {}

  [[nodiscard]] Vector
  ToFrame(const Vector & point) const
  {
    return scale * (point - origin);
  }

  /** The last of `nodes` is not one: it only ends the one before it. */
  [[nodiscard]] std::uint32_t
  CountNodes() const
  {
    return static_cast<std::uint32_t>(nodes.size() - 1);
  }

  [[nodiscard]] bool
  IsLeaf(std::uint32_t node) const
  {
    return nodes[node].after == node + 1;
  }

  Vector                     origin{};
  double                     scale = 1;
  std::vector<Node>          nodes;
  std::vector<std::uint32_t> order;
};

} // namespace dexel::detail

#endif
