#ifndef dexelBoxTree_h
#define dexelBoxTree_h

#include "Mesh/dexelVectors.h"

namespace dexel::detail
{

/** Nested boxes around triangles, in floats, in a frame whose unit is the size of the mesh. */
struct BoxTree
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
  BoxTree(const Mesh & mesh, const std::vector<bool> & chosen, double reach);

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
