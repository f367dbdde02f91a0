// Tells rounded positions from gantry tilt, uneven gaps and missing slices.
#include "Dicom/dexelSeries.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"

namespace dexel::io
{
namespace
{
using namespace detail;

/** How far rounding can move a slice from where the first and last would put it. Positions are stored as text. */
double
FindTolerance(const Series & series, double gap)
{
  double tolerance = std::min(0.1 * gap, std::max(0.011, 0.01 * gap));
  for (const double digit : { 0.001, 0.01, 0.1 })
  {
    const auto isRounded = [&](const Slice & slice) {
      const Vector step = slice.grid.origin - series[0].grid.origin;
      return std::all_of(
        step.begin(), step.end(), [&](double one) { return std::abs(std::remainder(one, digit)) < 1e-6; });
    };
    const Vector & normal = series[0].grid.axes[2];
    const double   most = 1.01 * digit * (std::abs(normal[0]) + std::abs(normal[1]) + std::abs(normal[2]));
    tolerance =
      std::all_of(series.begin(), series.end(), isRounded) ? std::max(tolerance, std::min(most, gap / 4)) : tolerance;
  }
  return tolerance;
}

/** A scanner changes its gap for many slices at a time. A wide gap among narrow ones is where slices were lost. */
std::vector<std::size_t>
FindBreaks(const std::vector<double> & gaps)
{
  const auto usual = [&](std::size_t first, std::size_t past) {
    std::vector<double> some(gaps.begin() + first, gaps.begin() + past);
    std::sort(some.begin(), some.end());
    return some.empty() ? 0 : some[(some.size() - 1) / 2];
  };
  std::vector<std::size_t> breaks;
  for (std::size_t i = 0; i < gaps.size() && gaps.size() > 1; ++i)
  {
    const double around =
      std::max(usual(i - std::min<std::size_t>(i, 3), i), usual(i + 1, std::min(i + 4, gaps.size())));
    breaks.insert(breaks.end(), gaps[i] > 1.7 * around ? 1 : 0, i);
  }
  return breaks;
}
} // namespace

double
HeightOf(const Slice & slice)
{
  return Dot(slice.grid.origin, slice.grid.axes[2]);
}

Arrangement
Arrange(const Series & series)
{
  const Grid & first = series[0].grid;
  Arrangement  result{ { first.box.size[0],
                         first.box.size[1],
                         first.spacing[0] * first.axes[0],
                         first.spacing[1] * first.axes[1],
                         { first.origin } },
                      first.spacing[2],
                      {},
                      {} };
  if (series.size() == 1)
  {
    return result;
  }

  const Vector & normal = first.axes[2];
  const auto     height = [&](std::size_t i) { return Dot(series[i].grid.origin - first.origin, normal); };
  const auto     aside = [&](std::size_t i) { return series[i].grid.origin - first.origin - height(i) * normal; };
  const double   length = height(series.size() - 1);
  const double   mean = length / static_cast<double>(series.size() - 1);
  const double   tolerance = FindTolerance(series, mean);

  std::vector<double> gaps;
  bool                even = mean > 0;
  double              furthest = 0;
  for (std::size_t i = 1; i < series.size(); ++i)
  {
    gaps.push_back(height(i) - height(i - 1));
    even = even && std::abs(height(i) - mean * static_cast<double>(i)) <= tolerance;
    furthest = std::max(furthest, Norm(aside(i)));
  }
  const bool tilted = furthest > std::max(tolerance, 1e-3 * length);
  for (std::size_t i = 1; i < series.size(); ++i)
  {
    result.planes.origins.push_back(first.origin + (even ? mean * static_cast<double>(i) : height(i)) * normal +
                                    (tilted ? 1.0 : 0.0) * aside(i));
  }

  const auto [smallest, largest] = std::minmax_element(gaps.begin(), gaps.end());
  // Two slices that all but coincide must not set the gap of the whole.
  result.gap = even ? mean : std::max(*smallest, mean / 8);
  result.breaks = even ? std::vector<std::size_t>() : FindBreaks(gaps);
  if (tilted)
  {
    result.irregularity = Text("a gantry tilt of ",
                               std::round(100 * ToDegrees(std::atan2(furthest, length))) / 100,
                               " degrees",
                               even ? "" : " and ");
  }
  result.irregularity += even ? "" : Text("uneven gaps between its slices, from ", *smallest, " to ", *largest, " mm");
  return result;
}

} // namespace dexel::io
