#ifndef dexelBallDrop_h
#define dexelBallDrop_h

#include "dexelBoxTree.h"

namespace dexel::detail
{

/** Finds exactly where a ball that travels along axis 0 first touches a mesh. Threads may share it. */
class BallDrop
{
public:
  /** The radius may be zero. */
  BallDrop(const Mesh & mesh, double radius);

  /** The depth of the centre, on the line with these two other coordinates, or `limit` if that is less. `hint` is the
   * facet to try first, and becomes the one touched: start it at 0, and keep it for a line nearby. */
  [[nodiscard]] double
  operator()(double y, double z, double limit, std::uint32_t & hint) const;

private:
  BoxTree            m_Tree;
  std::vector<Facet> m_Facets;
  double             m_Radius;
};

} // namespace dexel::detail

#endif
