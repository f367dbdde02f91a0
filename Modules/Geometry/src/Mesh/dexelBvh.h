// The bounding volume hierarchy (BVH) that all searches of a mesh's triangles share.
#ifndef dexelBvh_h
#define dexelBvh_h

#include "Mesh/dexelVectors.h"

namespace dexel::detail
{

/** A binary tree of boxes over triangles. It is a linear BVH (Lauterbach et al. 2009), which splits the triangles by
 * their Morton codes. Its boxes are floats, in a frame in which the mesh lies between 0 and 1. */
struct Bvh
{
  /** Nodes are stored in depth-first order, so a search needs no stack. It steps to the next node to enter a box,
   * and skips to the node `after` to pass it by. */
  struct Node
  {
    std::array<float, 3> lower;
    std::array<float, 3> upper;
    std::uint32_t        after;

    /** A node's own triangles are those in `order` from its `first` up to the next node's. Only a leaf has any. */
    std::uint32_t first;
  };

  /** Builds the tree over the triangles for which `chosen` is true. `reach` is the longest distance, in millimetres,
   * that will be searched, and the boxes are scaled so that it does not overflow. The tree is the same for any number
   * of threads. */
  Bvh(const Mesh & mesh, const std::vector<bool> & chosen, double reach, const Task & task = Task(OneThread));

  /** Builds the tree over all the triangles. */
  explicit Bvh(const Mesh & mesh, double reach = 0, const Task & task = Task(OneThread))
    : Bvh(mesh, std::vector<bool>(mesh.triangles.size(), true), reach, task)
  {}

  /** Converts a point from millimetres to the frame of the boxes. */
  [[nodiscard]] Vector
  ToFrame(const Vector & point) const
  {
    return scale * (point - origin);
  }

  /** Returns the number of nodes. The last item of `nodes` is not counted, since it only ends the node before it. */
  [[nodiscard]] std::uint32_t
  CountNodes() const
  {
    return static_cast<std::uint32_t>(nodes.size() - 1);
  }

  /** Returns whether a node has no children. */
  [[nodiscard]] bool
  IsLeaf(std::uint32_t node) const
  {
    return nodes[node].after == node + 1;
  }

  /** The frame of the boxes: its origin in millimetres, and its units in a millimetre. */
  Vector            origin{};
  double            scale = 1;
  std::vector<Node> nodes;

  /** The indices of the triangles, leaf after leaf. */
  std::vector<std::uint32_t> order;
};

} // namespace dexel::detail

#endif
