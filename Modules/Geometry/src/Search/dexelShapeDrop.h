#ifndef dexelShapeDrop_h
#define dexelShapeDrop_h

#include "Mesh/dexelBvh.h"
#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** Meets lines along the axes with the Minkowski sum of triangles and a shape of ellipsoid octants, in closed form: the
 * drop-cutter of milling, for ellipsoids and margins. The mesh and its tree must outlive it. Threads may share it. */
class ShapeDrop
{
public:
  /** Any radius may be zero. `pitch` sets the tolerances. */
  ShapeDrop(const Mesh & mesh, const Bvh & tree, const Radii & radii, double pitch);

  /** Where a line leaves the sum, and the outward normal there. */
  struct Exit
  {
    double length = -Bounds::Far;
    Vector normal{};
  };

  /** From a point in the sum, going along `axis` toward the side `step`; the length is 0 if the point is outside.
   * `hint` is the triangle to try first, and becomes the one met: start it at 0, and keep it for a line nearby. */
  [[nodiscard]] Exit
  Leave(const Vector & point, int axis, int step, std::uint32_t & hint) const;

  /** The sum's surface, as a Surface answers. */
  [[nodiscard]] Contact
  Touch(const Contact & contact, double reach) const;

private:
  /** From one triangle's own sum; any length up to `floor` will do for one that is. `corners` are relative to the
   * point. */
  [[nodiscard]] Exit
  LeaveOne(const Facet & corners, int axis, int step, double floor) const;

  /** Calls visit(place, corners) for each triangle whose sum may come within `slack` of the point, which it may move,
   * and rises above the plane through the point with this normal, which may change too. */
  template <typename TVisit>
  void
  ForTrianglesAt(const Vector & point,
                 const Vector & normal,
                 const double & support,
                 double         slack,
                 const TVisit & visit) const;

  const Mesh & m_Mesh;
  const Bvh &  m_Tree;
  Radii        m_Radii;
  double       m_Thinnest;
  double       m_Settled;
};

} // namespace dexel::detail

#endif
