// Measures the way from a voxel to the triangles of a label's surface by a ball, an ellipsoid or six margins.
#ifndef dexelShapeMeasure_h
#define dexelShapeMeasure_h

#include "Margins/dexelSurfaceTree.h"
#include "dexelShape.h"

#include <optional>

namespace dexel::detail
{

/** The cost of a way is the sum of (length / radius)^2 along the three axes, each with the radius of the side that it
 * goes toward. The shape reaches what costs no more than 1. */
class ShapeMeasure
{
public:
  /** The weight of a side whose radius is zero. Its square still fits a float, and zero times it is zero. */
  static constexpr double ZeroRadiusWeight = 1e15;

  /** `radii` are in steps of the lattice, from the voxel toward the surface, and any may be zero. With `fromFaces`, the
   * way starts at the voxel's faces and not at its centre, toward the sides whose radius is not zero. With a `field`,
   * only what lies between the centres of that box's voxels counts. */
  ShapeMeasure(const Radii & radii, bool fromFaces, const std::optional<Box> & field);

  /** Returns the least cost of the triangles of a cell. Any cost above `limit` may stand for another that is. From the
   * faces, a triangle that comes between two of them may be given less than its true cost, but never more. */
  [[nodiscard]] float
  CostOf(const Index & voxel, const Mesh & mesh, const SurfaceTree::Cell & cell, float limit) const;

  /** Returns whether a point lies within the field, if there is one. */
  [[nodiscard]] bool
  Counts(const Vector & point) const
  {
    const auto within = [&](int axis) {
      const double fromFirst = point[axis] - static_cast<double>(m_Field->start[axis]);
      return fromFirst >= 0 && fromFirst <= static_cast<double>(m_Field->size[axis] - 1);
    };
    return !m_Field || (within(0) && within(1) && within(2));
  }

  /** For each axis, toward lower and higher indices: one over the radius, and how far from the centre the way starts.
   */
  std::array<std::array<double, 2>, 3> weights{};
  std::array<std::array<double, 2>, 3> starts{};

private:
  bool               m_FromFaces;
  std::optional<Box> m_Field;
};

} // namespace dexel::detail

#endif
