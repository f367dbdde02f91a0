#ifndef dexelTriangleTree_h
#define dexelTriangleTree_h

#include "Mesh/dexelBvh.h"

#include <memory>

namespace dexel::detail
{

/** Distances and fast winding numbers (Barill et al. 2018) of single points. The mesh must outlive it. Threads may
 * share it. */
class TriangleTree
{
public:
  explicit TriangleTree(const Mesh & mesh);
  TriangleTree(const Mesh & mesh, std::shared_ptr<const Bvh> tree);

  /** To the mesh; infinite if none of it lies within `limit`; a tight limit is faster. */
  [[nodiscard]] double
  FindDistance(const Vector & point, double limit = Bounds::Far) const;

  /** The generalised winding number, to about 0.01: 1 inside an outward-facing surface and 0 outside. */
  [[nodiscard]] double
  Winding(const Vector & point) const;

private:
  struct Data;
  std::shared_ptr<const Data> m_Data;
};

} // namespace dexel::detail

#endif
