#ifndef dexelBallDrop_h
#define dexelBallDrop_h

#include "Mesh/dexelBvh.h"

#include <memory>

namespace dexel::detail
{

/** Finds exactly where a ball that travels along axis 0 first touches a mesh. Threads may share it. */
class BallDrop
{
public:
  /** The radius may be zero. */
  BallDrop(const Mesh & mesh, double radius);
  BallDrop(const Mesh & mesh, std::shared_ptr<const Bvh> tree, double radius);

  /** The depth of the centre, on the line with these two other coordinates, or `limit` if that is less. `hint` is the
   * facet to try first, and becomes the one touched: start it at 0, and keep it for a line nearby. */
  [[nodiscard]] double
  operator()(double y, double z, double limit, std::uint32_t & hint) const;

  /** The shortest way to `point` from the mesh swept along axis 0, for a point outside that. Its first part is infinite
   * if it is longer than `limit`. `hint` is as above. */
  [[nodiscard]] Vector
  FindGap(const Vector & point, double limit, std::uint32_t & hint) const;

  /** Whether that way is shorter than `limit`, which takes less time to tell. */
  [[nodiscard]] bool
  IsWithin(const Vector & point, double limit, std::uint32_t & hint) const;

private:
  /** The path of a ball, which ends at a depth. A negative radius ends a search. */
  struct Path
  {
    Vector end;
    double radius;
  };

  /** Calls visit(facet), the hinted one first, for all that the ball can touch. That may shorten or narrow the path,
   * and says whether it did. */
  template <typename TVisit>
  void
  ForFacetsNear(const Path & path, std::uint32_t & hint, const TVisit & visit) const;

  std::shared_ptr<const Bvh> m_Tree;
  std::vector<Facet>         m_Facets;
  double                     m_Radius;
};

} // namespace dexel::detail

#endif
