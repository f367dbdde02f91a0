// The structuring element, which we call the kernel. It is an ellipsoid that has a radius of its own on each side of
// each axis, measured in the steps of a lattice.
#ifndef dexelKernel_h
#define dexelKernel_h

#include "dexelShape.h"

#include <vector>

namespace dexel::detail
{

/** One of the two directions along an axis: toward lower indices, or toward higher ones. */
enum Side : int
{
  Lower = 0,
  Upper = 1
};

/** A window of steps along one axis, from `lower` steps down to `upper` steps up. It holds exactly the steps that cost
 * no more than `cost`. The levels of an axis are these windows in order of rising cost. */
struct Level
{
  int    lower;
  int    upper;
  double cost;
};

/** A shape on a lattice, and the one place where the distance rule is written.
 *
 * Axis 0 runs along the rays, axis 1 across rows and axis 2 across slices. A move along one axis costs (length /
 * radius)^2. An offset is inside the kernel when the costs of its three moves add up to no more than the budget, which
 * is 1 and any slack. */
class Kernel
{
public:
  /** Returns the kernel for runs of whole voxels, which holds the offsets with d <= r (1 + 1e-6). */
  static Kernel
  ForVoxels(const Radii & radii, const Vector & spacing);

  /** Returns the kernel for runs with real ends, which holds the offsets with d <= r. Its only slack keeps a tangent
   * ray from being lost to rounding. */
  static Kernel
  ForReals(const Radii & radii, const Vector & spacing);

  /** Returns the kernel mirrored through its centre. To erode by a kernel, dilate the complement by its reflection. */
  [[nodiscard]] Kernel
  Reflected() const;

  /** Returns the kernel with axes 1 and 2 swapped. */
  [[nodiscard]] Kernel
  Transposed() const;

  /** Returns the kernel with no extent along one axis. */
  [[nodiscard]] Kernel
  Without(int axis) const;

  /** Returns the kernel for seeds that each stand for a pair of neighbours along `axis`, as in the erosion of several
   * labels. It reaches only what both voxels of the pair reach, and has no extent along lower axes. The seed is the
   * voxel of the pair that lies toward GetLongerSide(axis). */
  [[nodiscard]] Kernel
  ForPairs(int axis) const;

  /** Returns the side of an axis that has the longer radius, or Lower if the two are equal. */
  [[nodiscard]] Side
  GetLongerSide(int axis) const;

  /** Returns the cost of a signed number of steps along an axis. It is infinite for a move toward a radius of zero. */
  [[nodiscard]] double
  Cost(int axis, std::int64_t steps) const;

  /** Returns the most steps, up to `limit`, that the kernel takes to one side along an axis. Returns -1 if the kernel
   * is empty, as one for pairs can be. */
  [[nodiscard]] int
  Reach(int axis, Side side, std::int64_t limit) const;

  /** Returns the levels of an axis of this length. The first holds only the centre, and each next one adds a step to
   * one side or to both. There are none if the kernel is empty. */
  [[nodiscard]] std::vector<Level>
  GetLevels(int axis, std::int64_t length) const;

  /** Returns how many steps the kernel extends to one side along the ray that is reached at these costs across rows and
   * slices. It is negative if the kernel misses that ray. For voxels, its whole part is the number of voxels. */
  [[nodiscard]] double
  Extent(Side side, double rowCost, double sliceCost) const;

  /** Returns a radius in steps. */
  [[nodiscard]] double
  GetRadius(int axis, Side side) const
  {
    return m_Radius[axis][side];
  }

  /** Returns the most that the three costs of an offset may add up to. */
  [[nodiscard]] double
  GetBudget() const
  {
    return m_Budget;
  }

  /** Returns whether both sides of an axis cost the same. */
  [[nodiscard]] bool
  IsSymmetric(int axis) const;

  /** Returns whether distances follow one Euclidean metric within each half-space across the rays. The Voronoi and
   * power diagrams of the published algorithm need that. */
  [[nodiscard]] bool
  HasDiagram() const;

private:
  Kernel(const Radii & radii, const Vector & spacing, double slack, bool voxels);

  /** The radius in steps, for each axis and side. */
  std::array<std::array<double, 2>, 3> m_Radius{};
  double                               m_Budget;
  bool                                 m_Voxels;

  /** The axis that was given to ForPairs, or -1. */
  int m_PairAxis = -1;
};

} // namespace dexel::detail

#endif
