// Chooses whole-number weights for the six directions of a kernel.
//
// Continued fractions find the directions whose step lengths are in a simple ratio, and those form a family whose
// weights are exact multiples of one unit. If there is one family, the weights are small and exact. Otherwise each
// family's unit is scaled up as far as the bits allow, and rounded.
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
/** One step in one of the six directions. */
struct Step
{
  int  axis;
  Side side;

  /** The length of the step as a share of the radius in its direction. */
  double length;

  /** The step's weight, in the units of its family. */
  std::int64_t multiple = 1;
};

struct Fraction
{
  std::int64_t numerator;
  std::int64_t denominator;
};

/** Returns the first convergent of the continued fraction of `ratio` that is within a relative tolerance of it. Returns
 * nullopt if the terms grow too large first. The ratio is at least 1. */
std::optional<Fraction>
Simplify(double ratio, double tolerance, double mostDenominator)
{
  constexpr double mostNumeratorFactor = 32;

  // These are the last two convergents, each as a numerator and a denominator.
  std::array<double, 2> before{ 0, 1 };
  std::array<double, 2> now{ 1, 0 };
  for (double rest = ratio;; rest = 1 / (rest - std::floor(rest)))
  {
    const double term = std::floor(rest);
    before = std::exchange(now, { term * now[0] + before[0], term * now[1] + before[1] });
    if (now[1] > mostDenominator || now[0] > mostNumeratorFactor * mostDenominator)
    {
      return std::nullopt;
    }
    if (std::abs(now[0] / now[1] - ratio) <= tolerance * ratio)
    {
      return Fraction{ std::llround(now[0]), std::llround(now[1]) };
    }
  }
}

/** Returns the square of a ratio of lengths as a simple fraction, or nullopt if it is none. */
std::optional<Fraction>
SimplifySquare(double ratio)
{
  // The lengths may have been stored as float, so their ratio is known to about two float roundings.
  constexpr double floatTolerance = 2e-7;
  constexpr double mostDenominator = 128;
  if (const auto simple = Simplify(ratio, floatTolerance, mostDenominator))
  {
    return Fraction{ simple->numerator * simple->numerator, simple->denominator * simple->denominator };
  }
  // A ratio such as the square root of two comes from radii that were computed, and so is known as a double.
  constexpr double doubleTolerance = 1e-13;
  return Simplify(ratio * ratio, doubleTolerance, mostDenominator * mostDenominator);
}

/** Steps whose weights are whole multiples of one unit. The first is the shortest. */
struct Family
{
  std::vector<Step> steps;

  /** Adds a step if its weight is in a simple ratio to the others, and makes the unit finer if that is needed. Returns
   * whether it was added. */
  bool
  Take(Step step)
  {
    const std::optional<Fraction> weight = SimplifySquare(step.length / steps.front().length);
    if (!weight)
    {
      return false;
    }
    // The shortest step's weight is cut into this many units.
    constexpr std::int64_t mostParts = 1 << 24;
    const std::int64_t     parts = std::lcm(steps.front().multiple, weight->denominator);
    if (parts > mostParts)
    {
      return false;
    }
    const std::int64_t finer = parts / steps.front().multiple;
    for (Step & member : steps)
    {
      member.multiple *= finer;
    }
    step.multiple = parts / weight->denominator * weight->numerator;
    steps.push_back(step);
    return true;
  }
};

/** Sorts steps into families. Each joins the first family that takes it, or else starts a new one. */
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

  // A single family needs no scale, and its small weights may fit narrow SIMD lanes. Several families are scaled to use
  // all the bits that there are.
  const std::vector<Family> families = FindFamilies(steps);
  for (const Family & family : families)
  {
    const Step & first = family.steps.front();
    const double scaled =
      std::ldexp(first.length * first.length / dearest, bits - 1) / static_cast<double>(first.multiple);
    for (const Step & step : family.steps)
    {
      // Rounding the unit keeps the family's ratios exact. It is done if it errs by less than the kernel's own slack.
      constexpr double fineEnough = 1 << 20;
      double           unit = scaled;
      if (families.size() == 1 && scaled >= 1)
      {
        unit = 1;
      }
      else if (scaled >= fineEnough)
      {
        unit = std::round(scaled);
      }
      const double weight = unit * static_cast<double>(step.multiple);
      m_Weights[step.axis][step.side] = std::max<std::int64_t>(std::llround(weight), 1);
    }
  }

  // An offset in reach costs no more than the longest moves along the three axes together. Nor does it cost more than a
  // whole radius does in the direction where the rounding of the weights has made that dearest.
  double dearestRadius = 0;
  double cheapestRadius = std::numeric_limits<double>::infinity();
  for (const Step & step : steps)
  {
    const double whole = static_cast<double>(m_Weights[step.axis][step.side]) / (step.length * step.length);
    dearestRadius = std::max(dearestRadius, whole);
    cheapestRadius = std::min(cheapestRadius, whole);
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    m_Ceiling +=
      std::max(Cost(axis, Lower, m_Levels[axis].back().lower), Cost(axis, Upper, m_Levels[axis].back().upper));
  }
  constexpr double rounding = 1e-9;
  dearestRadius *= kernel.GetBudget() * (1 + rounding);
  if (dearestRadius < static_cast<double>(m_Ceiling))
  {
    m_Ceiling = static_cast<std::int64_t>(dearestRadius);
  }
  ++m_Ceiling;

  // Likewise, an offset that costs no more than the cheapest whole radius is sure to be in reach.
  m_Tight = static_cast<double>(m_Ceiling - 1) <= cheapestRadius * kernel.GetBudget() * (1 - rounding);
}

} // namespace dexel::detail
