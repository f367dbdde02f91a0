// The structuring element: an ellipsoid with a radius of its own on each side of each axis.
#ifndef dexelKernel_h
#define dexelKernel_h

#include "dexelShape.h"

#include <vector>

namespace dexel::detail
{

/** Toward lower or higher indices. */
enum Side : int
{
  Lower = 0,
  Upper = 1
};

/** A window along one axis: all the steps, from `lower` down to `upper` up, that cost no more than `cost`. */
struct Level
{
  int    lower;
  int    upper;
  double cost;
};

/** A shape on a lattice, and the one place where the distance rule is written. Axis 0 runs along the rays, axis 1
 * across rows and axis 2 across slices. A step costs (length / radius)^2, and an offset is inside when the costs of
 * its three steps sum to no more than the budget. */
class Kernel
{
public:
  /** For whole-number endpoints: d <= r (1 + 1e-6). */
  static Kernel
  ForVoxels(const Radii & radii, const Vector & spacing);

  /** For real endpoints: d <= r, with only the slack that keeps a tangent ray from being lost to rounding. */
  static Kernel
  ForReals(const Radii & radii, const Vector & spacing);

  /** Mirrored through its centre: the kernel that erosion dilates the complement by. */
  [[nodiscard]] Kernel
  Reflected() const;

  /** With axes 1 and 2 swapped. */
  [[nodiscard]] Kernel
  Transposed() const;

  /** With no extent along an axis. */
  [[nodiscard]] Kernel
  Without(int axis) const;

  /** For seeds that each stand for two neighbours along `axis`: it reaches what both of them reach, and has
   * no extent along earlier axes. A seed is the neighbour on the axis's longer side. */
  [[nodiscard]] Kernel
  ForPairs(int axis) const;

  [[nodiscard]] Side
  GetLongerSide(int axis) const;

  /** Of a signed number of steps along an axis. Infinite where the radius is zero. */
  [[nodiscard]] double
  Cost(int axis, std::int64_t steps) const;

  /** The most steps, up to `limit`, that the kernel takes to one side along an axis; -1 if it holds nothing. */
  [[nodiscard]] int
  Reach(int axis, Side side, std::int64_t limit) const;

  /** The widening windows on an axis of this length, by rising cost. The first is the centre alone, and each next
   * one adds a step to one side or to both. None if the kernel holds nothing. */
  [[nodiscard]] std::vector<Level>
  GetLevels(int axis, std::int64_t length) const;

  /** How far the kernel extends along the ray that is reached at these costs across rows and slices. Negative if it
   * misses that ray. For voxels, the whole part is the number of voxels. */
  [[nodiscard]] double
  Extent(Side side, double rowCost, double sliceCost) const;

  /** In steps. */
  [[nodiscard]] double
  GetRadius(int axis, Side side) const
  {
    return m_Radius[axis][side];
  }

  /** What the costs of an offset's three steps may sum to. */
  [[nodiscard]] double
  GetBudget() const
  {
    return m_Budget;
  }

  /** Whether both sides of an axis cost the same. */
  [[nodiscard]] bool
  IsSymmetric(int axis) const;

  /** Whether distances follow one Euclidean metric within each half-space, which is what Voronoi diagrams need. */
  [[nodiscard]] bool
  HasDiagram() const;

private:
  Kernel(const Radii & radii, const Vector & spacing, double slack, bool voxels);

  std::array<std::array<double, 2>, 3> m_Radius{};
  double                               m_Budget;
  bool                                 m_Voxels;
  int                                  m_PairAxis = -1;
};

} // namespace dexel::detail

#endif
