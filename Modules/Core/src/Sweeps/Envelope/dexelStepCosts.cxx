// Rounds a kernel's costs to fixed point, and proves by trying every row and slice of the kernel that the rounded rule
// gives the same voxels as the exact one.
#include "Sweeps/Envelope/dexelStepCosts.h"

#include <algorithm>
#include <cmath>

namespace dexel::detail
{
namespace
{
/** The fixed-point value of a cost of 1. The sum of two costs that are just over the budget still fits 31 bits. */
constexpr double Unit = 1 << 29;

/** Up to this radius, rounded costs are still convex, and a float finds a number of slices to within a half. */
constexpr double LongestRadius = 4096;

std::int32_t
Round(double cost)
{
  return static_cast<std::int32_t>(std::lround(cost * Unit));
}

/** Looks at one slice of the kernel. Returns the highest rounded cost of an offset that the kernel holds there, and the
 * lowest rounded cost of one that it does not hold. */
std::pair<std::int32_t, std::int32_t>
FindGap(const Kernel & kernel, const StepCosts<std::int32_t> & ray, const std::vector<Level> & rows, double sliceCost)
{
  std::int32_t inside = -1;
  std::int32_t outside = ray.beyond;
  for (const Level & row : rows)
  {
    const std::int32_t rowCost = Round(row.cost);
    for (const Side side : { Lower, Upper })
    {
      const int    sign = side == Upper ? 1 : -1;
      const double extent = kernel.Extent(side, row.cost, sliceCost);
      int          held = -1;
      if (extent >= 0)
      {
        held = std::min(static_cast<int>(extent), side == Upper ? ray.upper : ray.lower);
        inside = std::max(inside, rowCost + *ray.At(sign * held));
      }
      outside = std::min(outside, rowCost + *ray.At(sign * (held + 1)));
    }
  }
  return { inside, outside };
}
} // namespace

std::optional<FixedKernel>
FixedKernel::Fit(const Kernel & kernel, const Index & size)
{
  std::array<std::vector<Level>, 3> levels;
  for (int axis = 0; axis < 3; ++axis)
  {
    if (size[axis] > 1 && kernel.GetRadius(axis, kernel.GetLongerSide(axis)) > LongestRadius)
    {
      return std::nullopt;
    }
    levels[axis] = kernel.GetLevels(axis, size[axis]);
  }

  // A kernel for pairs across slices has a cost even at no steps, which the estimate of the number of slices does not
  // allow for.
  if (kernel.Cost(2, 0) > 0)
  {
    return std::nullopt;
  }
  const auto steps = [&](int axis) {
    // Out of reach is a little more than the budget and the rounding of two costs.
    return StepCosts(
      levels[axis].back(), Round(kernel.GetBudget()) + 2, [&](int n) { return Round(kernel.Cost(axis, n)); });
  };
  FixedKernel fixed{ steps(0), steps(1), {} };
  for (const Side side : { Lower, Upper })
  {
    const int    reach = side == Upper ? levels[2].back().upper : levels[2].back().lower;
    const double radius = reach > 0 ? kernel.GetRadius(2, side) : 0;
    Across & across = fixed.acrossSlices.emplace_back(Across{ {}, static_cast<float>(radius * radius / Unit), true });
    for (int slices = 0; slices <= reach; ++slices)
    {
      const auto [inside, outside] =
        FindGap(kernel, fixed.alongRay, levels[1], kernel.Cost(2, side == Upper ? slices : -slices));
      if (inside >= outside)
      {
        return std::nullopt;
      }
      across.limits.push_back(inside);

      // This bounds the relative error of converting a cost to float and scaling it.
      constexpr double floatError = 5e-7;
      const auto square = [&](std::int32_t cost) { return (fixed.alongRay.beyond - cost) * double{ across.scale }; };
      across.plain &= slices == 0 || (square(inside) * (1 - floatError) >= slices * slices &&
                                      square(outside) * (1 + floatError) < slices * slices);
    }
    if (kernel.IsSymmetric(2))
    {
      break;
    }
  }
  return fixed;
}

} // namespace dexel::detail
