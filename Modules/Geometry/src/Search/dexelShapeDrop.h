// Finds where lines leave the offset of a mesh by an ellipsoid, or by margins that differ from side to side.
#ifndef dexelShapeDrop_h
#define dexelShapeDrop_h

#include "Mesh/dexelBvh.h"
#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** Intersects lines along the axes with the Minkowski sum of triangles and a shape, in closed form. The shape is
 * made of eight octants of ellipsoids. This is the drop-cutter of milling, with that shape as the cutter. Threads
 * may share it. */
class ShapeDrop
{
public:
  /** Prepares for a shape with these radii, any of which may be zero. `pitch` sets the tolerances. The mesh and its
   * tree must outlive this object. */
  ShapeDrop(const Mesh & mesh, const Bvh & tree, const Radii & radii, double pitch);

  /** How far a line goes until it leaves the sum, and the outward normal there. */
  struct Exit
  {
    double length = -Bounds::Far;
    Vector normal{};
  };

  /** Follows a line out of the sum from `point`, along `axis` and in the direction `step`, which is 1 or -1. The
   * length is 0 if the point is outside. `hint` is the triangle to try first, and becomes the one that is met. Start
   * it at 0, and keep it for a line nearby. */
  [[nodiscard]] Exit
  Leave(const Vector & point, int axis, int step, std::uint32_t & hint) const;

  /** Returns the point of the sum's surface near a contact, with the normal there. The normal is zero if the surface
   * is further off than `reach`. */
  [[nodiscard]] Contact
  Touch(const Contact & contact, double reach) const;

private:
  /** Follows a line out of one triangle's own sum. `corners` are relative to the line's start. If the true length is
   * no more than `floor`, the result has any such length. */
  [[nodiscard]] Exit
  LeaveOne(const Facet & corners, int axis, int step, double floor) const;

  /** Calls visit(place, corners) for each triangle whose sum may come within `slack` of the point, and rises above
   * the plane through the point with this normal. `support` is how far the shape reaches along the normal. `visit`
   * may change the point, the normal and the support. */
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

  /** The length that stands in for a radius of zero. */
  double m_Thinnest;

  /** A point that has moved by less than this needs no further search. */
  double m_Settled;
};

} // namespace dexel::detail

#endif
