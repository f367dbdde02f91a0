#include "dexelMetric.h"

#include <algorithm>
#include <cmath>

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

/** Steps that are whole multiples of one unit. */
struct Family
{
  double            unit;
  std::vector<Step> steps;

  /** Takes the step if a small divisor of the unit measures it too. */
  bool
  Take(Step step)
  {
    constexpr double       floatRounding = 2e-7;
    constexpr std::int64_t mostParts = 128;
    for (std::int64_t parts = 1; parts * steps.front().multiple <= mostParts; ++parts)
    {
      const double multiple = step.length / unit * static_cast<double>(parts);
      if (multiple <= 16 * mostParts && std::abs(multiple - std::round(multiple)) <= floatRounding * multiple)
      {
        unit /= static_cast<double>(parts);
        for (Step & member : steps)
        {
          member.multiple *= parts;
        }
        step.multiple = std::llround(multiple);
        steps.push_back(step);
        return true;
      }
    }
    return false;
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
      families.push_back({ step.length, { step } });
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
    const double scaled = std::ldexp(family.unit * family.unit / dearest, bits - 1);
    for (const Step & step : family.steps)
    {
      const auto square = static_cast<double>(step.multiple * step.multiple);
      const bool exact = families.size() == 1 && scaled >= 1;

      constexpr double fineEnough = 1 << 20;
      const double     weight = exact ? square : scaled >= fineEnough ? std::round(scaled) * square : scaled * square;
      m_Weights[step.axis][step.side] = std::max<std::int64_t>(std::llround(weight), 1);
    }
  }
}

std::int64_t
Metric::Cost(int axis, const Level & level) const
{
  return std::max(Cost(axis, Lower, level.lower), Cost(axis, Upper, level.upper));
}

std::int64_t
Metric::GetCeiling() const
{
  return Cost(0, m_Levels[0].back()) + Cost(1, m_Levels[1].back()) + Cost(2, m_Levels[2].back()) + 1;
}

} // namespace dexel::detail
