// The distance rule. Extent decides what is inside the kernel, and every other question is answered through it, so that
// all the sweeps agree to the last voxel.
#include "Shape/dexelKernel.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dexel::detail
{

Kernel::Kernel(const Radii & radii, const Vector & spacing, double slack, bool voxels)
  : m_Budget((1 + slack) * (1 + slack))
  , m_Voxels(voxels)
{
  // No grid can tell a longer radius from one of this many steps, whose costs neither overflow nor vanish.
  constexpr double longest = 1e15;
  for (int axis = 0; axis < 3; ++axis)
  {
    m_Radius[axis] = { std::min(radii.lower[axis] / spacing[axis], longest),
                       std::min(radii.upper[axis] / spacing[axis], longest) };
  }
}

Kernel
Kernel::ForVoxels(const Radii & radii, const Vector & spacing)
{
  // The slack is some ten times the rounding of a spacing that was stored as float.
  constexpr double slack = 1e-6;
  return { radii, spacing, slack, true };
}

Kernel
Kernel::ForReals(const Radii & radii, const Vector & spacing)
{
  return { radii, spacing, 0, false };
}

Kernel
Kernel::Reflected() const
{
  Kernel reflected = *this;
  for (auto & sides : reflected.m_Radius)
  {
    std::swap(sides[Lower], sides[Upper]);
  }
  return reflected;
}

Kernel
Kernel::Transposed() const
{
  Kernel transposed = *this;
  std::swap(transposed.m_Radius[1], transposed.m_Radius[2]);
  if (m_PairAxis > 0)
  {
    transposed.m_PairAxis = m_PairAxis == 1 ? 2 : 1;
  }
  return transposed;
}

Kernel
Kernel::Without(int axis) const
{
  Kernel flat = *this;
  flat.m_Radius[axis] = { 0, 0 };
  return flat;
}

Kernel
Kernel::ForPairs(int axis) const
{
  Kernel pairs = *this;
  std::fill_n(pairs.m_Radius.begin(), axis, std::array<double, 2>{ 0, 0 });
  pairs.m_PairAxis = axis;
  return pairs;
}

Side
Kernel::GetLongerSide(int axis) const
{
  return m_Radius[axis][Upper] > m_Radius[axis][Lower] ? Upper : Lower;
}

double
Kernel::Cost(int axis, std::int64_t steps) const
{
  if (axis == m_PairAxis)
  {
    // Toward the longer side, the pair's other voxel is the further one.
    const int longer = GetLongerSide(axis) == Upper ? 1 : -1;
    if (steps * longer >= 0)
    {
      steps += longer;
    }
  }
  if (steps == 0)
  {
    return 0;
  }
  const double radius = m_Radius[axis][steps > 0 ? Upper : Lower];
  if (radius == 0)
  {
    return std::numeric_limits<double>::infinity();
  }
  const double share = static_cast<double>(steps) / radius;
  return share * share;
}

double
Kernel::Extent(Side side, double rowCost, double sliceCost) const
{
  // With real ends, a ray that is tangent to the kernel may seem to miss it by this much.
  constexpr double rounding = 1e-14;
  const double     left = m_Budget - (rowCost + sliceCost);
  if (left < (m_Voxels ? 0 : -rounding))
  {
    return -1;
  }
  const double share = std::sqrt(std::max(left, 0.0));
  double       extent = m_Radius[0][side] * share;
  if (m_PairAxis == 0)
  {
    // Both voxels of the pair must reach the ray, and the further one decides how far along it.
    if (m_Radius[0][GetLongerSide(0)] * share < 1)
    {
      return -1;
    }
    if (side == GetLongerSide(0))
    {
      extent -= 1;
    }
  }
  if (m_Voxels)
  {
    // The fraction is kept clear of 1, so that adding the extent to a position cannot round up to the next voxel.
    constexpr double largestFraction = 1 - 1e-9;
    extent = std::min({ extent, std::floor(extent) + largestFraction, 2.0 * MaximumAxisLength });
  }
  return extent;
}

int
Kernel::Reach(int axis, Side side, std::int64_t limit) const
{
  const auto holds = [&](std::int64_t steps) {
    const std::int64_t offset = side == Upper ? steps : -steps;
    const double       extent = Extent(side, Cost(1, axis == 1 ? offset : 0), Cost(2, axis == 2 ? offset : 0));
    return extent >= static_cast<double>(axis == 0 ? steps : 0);
  };

  // Bisect between a number of steps that is held and one that is not.
  std::int64_t inside = -1;
  for (std::int64_t outside = limit + 1; outside - inside > 1;)
  {
    const std::int64_t middle = (inside + outside) / 2;
    if (holds(middle))
    {
      inside = middle;
    }
    else
    {
      outside = middle;
    }
  }
  return static_cast<int>(inside);
}

std::vector<Level>
Kernel::GetLevels(int axis, std::int64_t length) const
{
  const int lower = Reach(axis, Lower, length - 1);
  const int upper = Reach(axis, Upper, length - 1);
  if (lower < 0)
  {
    return {};
  }
  constexpr double   never = std::numeric_limits<double>::infinity();
  std::vector<Level> levels{ { 0, 0, Cost(axis, 0) } };
  while (levels.back().lower < lower || levels.back().upper < upper)
  {
    // The window widens toward the side whose next step is cheaper, and toward both on a tie.
    const Level  level = levels.back();
    const double down = level.lower < lower ? Cost(axis, -level.lower - 1) : never;
    const double up = level.upper < upper ? Cost(axis, level.upper + 1) : never;
    levels.push_back({ level.lower + (down <= up), level.upper + (up <= down), std::min(down, up) });
  }
  return levels;
}

bool
Kernel::IsSymmetric(int axis) const
{
  return axis != m_PairAxis && m_Radius[axis][Lower] == m_Radius[axis][Upper];
}

bool
Kernel::HasDiagram() const
{
  return m_PairAxis < 0 && IsSymmetric(0) && m_Radius[0][Lower] > 0;
}

} // namespace dexel::detail
