// Drops a ball onto a mesh along a straight line, as the drop-cutter of milling does.
#ifndef dexelBallDrop_h
#define dexelBallDrop_h

#include "Mesh/dexelBvh.h"

#include <memory>

namespace dexel::detail
{

/** Finds exactly where a ball that travels up axis 0 first touches a mesh. A coordinate along that axis is called a
 * depth. The object keeps its own copy of the triangles, and threads may share it. */
class BallDrop
{
public:
  /** Prepares a mesh for a ball of this radius, which may be zero. */
  BallDrop(const Mesh & mesh, double radius, const Task & task = Task(OneThread));

  /** Does the same with a tree that was built from the mesh. */
  BallDrop(const Mesh & mesh, std::shared_ptr<const Bvh> tree, double radius, const Task & task = Task(OneThread));

  /** Returns the depth of the ball's centre when it first touches, or `limit` if that is less. The centre travels on
   * the line through `y` and `z`. `hint` is the triangle to try first, and becomes the one that is touched. Start it
   * at 0, and keep it for a line nearby. */
  [[nodiscard]] double
  operator()(double y, double z, double limit, std::uint32_t & hint) const;

  /** Returns the shortest vector to `point` from the mesh's shadow, which is the mesh swept up axis 0. The point
   * must lie outside the shadow. The vector's first coordinate is infinite if it would be longer than `limit`.
   * `hint` is as above. */
  [[nodiscard]] Vector
  FindGap(const Vector & point, double limit, std::uint32_t & hint) const;

  /** Returns whether that vector is shorter than `limit`, which is faster to tell. */
  [[nodiscard]] bool
  IsWithin(const Vector & point, double limit, std::uint32_t & hint) const;

private:
  /** The space that a ball sweeps on its way to `end`. A negative radius ends a search. */
  struct Path
  {
    Vector end;
    double radius;
  };

  /** Calls visit(facet) for every triangle that the path may touch, and for the hinted one first. `visit` may
   * shorten or narrow the path, and returns whether it did. */
  template <typename TVisit>
  void
  ForFacetsNear(const Path & path, std::uint32_t & hint, const TVisit & visit) const;

  std::shared_ptr<const Bvh> m_Tree;
  std::vector<Facet>         m_Facets;
  double                     m_Radius;
};

} // namespace dexel::detail

#endif
