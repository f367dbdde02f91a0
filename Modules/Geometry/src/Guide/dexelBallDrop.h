#ifndef dexelBallDrop_h
#define dexelBallDrop_h

#include "dexelMesh.h"
#include "dexelVectors.h"

namespace dexel::detail
{

/** Finds exactly where a ball that travels along axis 0 first touches a mesh. Threads may share it. */
class BallDrop
{
public:
  /** The radius may be zero. */
  BallDrop(const Mesh & mesh, double radius);

  /** The depth of the centre, on the line with these two other coordinates, or `limit` if that is less. */
  [[nodiscard]] double
  operator()(double y, double z, double limit) const;

private:
  using Facet = std::array<Vector, 3>;

  /** A leaf holds `count` facets from `first`. Any other node has its two children at `first`. */
  struct Node
  {
    Bounds        bounds;
    std::uint32_t first = 0;
    std::uint32_t count = 0;
  };

  std::vector<Facet> m_Facets;
  std::vector<Node>  m_Nodes;
  double             m_Radius;
};

} // namespace dexel::detail

#endif
