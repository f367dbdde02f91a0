#include "Shape/dexelMetric.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <utility>

namespace dexel::detail
{
namespace
{
struct Step
{
  int          axis;
  Side         side;
  double       length; // as a share of the radius
  std::int64_t multiple = 1;
};

struct Fraction
{
  std::int64_t above;
  std::int64_t below;
};

/** The first convergent of a ratio of at least one that is within a relative tolerance, if its terms are small. */
std::optional<Fraction>
Simplify(double ratio, double tolerance, double mostBelow)
{
  std::array<double, 2> before{ 0, 1 };
  std::array<double, 2> now{ 1, 0 };
  for (double rest = ratio;; rest = 1 / (rest - std::floor(rest)))
  {
    before = std::exchange(now, { std::floor(rest) * now[0] + before[0], std::floor(rest) * now[1] + before[1] });
    if (now[1] > mostBelow || now[0] > 32 * mostBelow)
    {
      return std::nullopt;
    }
    if (std::abs(now[0] / now[1] - ratio) <= tolerance * ratio)
    {
      return Fraction{ std::llround(now[0]), std::llround(now[1]) };
    }
  }
}

/** Steps whose weights are whole multiples of one unit. The first is the shortest. */
struct Family
{
  std::vector<Step> steps;

  bool
  Take(Step step)
  {
    // Lengths may have been stored as float. Squares in a simple ratio come from computed radii, which are doubles.
    const double ratio = step.length / steps.front().length;
    auto         weight = Simplify(ratio, 2e-7, 128);
    weight = weight ? Fraction{ weight->above * weight->above, weight->below * weight->below }
                    : Simplify(ratio * ratio, 1e-13, 128 * 128);

    constexpr std::int64_t mostParts = 1 << 24;
    const std::int64_t     parts = weight ? std::lcm(steps.front().multiple, weight->below) : 0;
    if (!weight || parts > mostParts)
    {
      return false;
    }
    const std::int64_t finer = parts / steps.front().multiple;
    for (Step & member : steps)
    {
      member.multiple *= finer;
    }
    step.multiple = parts / weight->below * weight->above;
    steps.push_back(step);
    return true;
  }
};

std::vector<Family>
FindFamilies(std::vector<Step> steps)
{
  std::stable_sort(steps.begin(), steps.end(), [](const Step & a, const Step & b) { return a.length < b.length; });
  std::vector<Family> families;
  for (const Step & step : steps)
  {
    if (std::none_of(families.begin(), families.end(), [&](Family & family) { return family.Take(step); }))
    {
      families.push_back({ { step } });
    }
  }
  return families;
}
} // namespace

Metric::Metric(const Kernel & kernel, const Index & size, int bits)
{
  std::vector<Step> steps;
  double            dearest = 0;
  for (int axis = 0; axis < 3; ++axis)
  {
    m_Levels[axis] = kernel.GetLevels(axis, size[axis]);
    const Level & last = m_Levels[axis].back();
    dearest += last.cost;
    for (const Side side : { Lower, Upper })
    {
      if ((side == Upper ? last.upper : last.lower) > 0)
      {
        steps.push_back({ axis, side, 1 / kernel.GetRadius(axis, side) });
      }
    }
  }

  // One family needs no scale, and its small weights may fit narrow lanes. Several share all the bits that there are.
  const std::vector<Family> families = FindFamilies(steps);
  for (const Family & family : families)
  {
    const Step & first = family.steps.front();
    const double scaled =
      std::ldexp(first.length * first.length / dearest, bits - 1) / static_cast<double>(first.multiple);
    for (const Step & step : family.steps)
    {
      const auto multiple = static_cast<double>(step.multiple);
      const bool exact = families.size() == 1 && scaled >= 1;

      constexpr double fineEnough = 1 << 20;
      const double weight = exact ? multiple : scaled >= fineEnough ? std::round(scaled) * multiple : scaled * multiple;
      m_Weights[step.axis][step.side] = std::max<std::int64_t>(std::llround(weight), 1);
    }
  }

  // An offset in reach costs no more than the dearest step along each axis, nor than the dearest whole radius.
  double radius = 0;
  double cheapest = std::numeric_limits<double>::infinity();
  for (const Step & step : steps)
  {
    const double whole = static_cast<double>(m_Weights[step.axis][step.side]) / (step.length * step.length);
    radius = std::max(radius, whole);
    cheapest = std::min(cheapest, whole);
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    m_Ceiling +=
      std::max(Cost(axis, Lower, m_Levels[axis].back().lower), Cost(axis, Upper, m_Levels[axis].back().upper));
  }
  radius *= kernel.GetBudget() * (1 + 1e-9);
  m_Ceiling = 1 + (radius < static_cast<double>(m_Ceiling) ? static_cast<std::int64_t>(radius) : m_Ceiling);

  // Likewise, an offset that costs no more than the cheapest whole radius is in reach.
  m_Tight = static_cast<double>(m_Ceiling - 1) <= cheapest * kernel.GetBudget() * (1 - 1e-9);
}

} // namespace dexel::detail
