// Fast generalised winding numbers (Barill et al. 2018), which tell inside from outside even for an open mesh.
#ifndef dexelWindingTree_h
#define dexelWindingTree_h

#include "Mesh/dexelBvh.h"

#include <memory>

namespace dexel::detail
{

/** A BVH whose nodes also hold what their triangles look like from afar. Threads may share it. */
class WindingTree
{
public:
  /** Prepares a mesh, which must outlive this object. */
  explicit WindingTree(const Mesh & mesh);

  /** Returns the winding number, to about 0.01: 1 inside an outward-facing surface and 0 outside. */
  [[nodiscard]] double
  Winding(const Vector & point) const;

private:
  struct Data;
  std::shared_ptr<const Data> m_Data;
};

} // namespace dexel::detail

#endif
