// Works out how the slices of a series are stacked. Their positions are stored as rounded text, and some scanners place
// them a little unsteadily. That must be told from gantry tilt and uneven gaps, which need resampling, and from missing
// slices. Each slice is compared with the place that even steps from the first to the last would give it.
#include "Dicom/dexelSeries.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"

#include <cassert>

namespace dexel::io
{
namespace
{
using namespace detail;

/** Slices within this many millimetres of even steps, and a tenth of the gap, are taken as even. To resample them would
 * blur or move them by more than that. */
constexpr double MostJitter = 0.1;

/** A note is given when that moves a slice by more than this. The beds of PET scanners are off by up to 0.04 mm. */
constexpr double NotableJitter = 0.05;

/** A gap of over this many times those around it is where a slice was lost, which would double it. */
constexpr double BreakRatio = 1.7;

/** Returns how far rounding alone can move a slice from its even place, in millimetres. `gap` is the mean gap. */
double
FindRoundingError(const Series & series, double gap)
{
  // Two decimals, or a hundredth of the gap, are allowed for in any case.
  double error = std::min(0.1 * gap, std::max(0.011, 0.01 * gap));

  const Vector & normal = series[0].grid.axes[2];
  for (const double lastDigit : { 0.001, 0.01, 0.1 })
  {
    const auto isMultiple = [&](double length) { return std::abs(std::remainder(length, lastDigit)) < 1e-6; };
    const auto isRounded = [&](const Slice & slice) {
      const Vector step = slice.grid.origin - series[0].grid.origin;
      return std::all_of(step.begin(), step.end(), isMultiple);
    };
    if (std::all_of(series.begin(), series.end(), isRounded))
    {
      // A slice and the line that it is compared with may each be off by half a digit, in each coordinate.
      const double most = 1.01 * lastDigit * (std::abs(normal[0]) + std::abs(normal[1]) + std::abs(normal[2]));
      error = std::max(error, std::min(most, gap / 4));
    }
  }
  return error;
}

/** Returns the median of the gaps [first, past), or 0 if there are none. */
double
FindMedian(const std::vector<double> & gaps, std::size_t first, std::size_t past)
{
  std::vector<double> some(gaps.begin() + first, gaps.begin() + past);
  std::sort(some.begin(), some.end());
  return some.empty() ? 0 : some[(some.size() - 1) / 2];
}

/** Returns the indices of the gaps at which slices seem to be missing. A scanner changes its gap for many slices at a
 * time, so those are the wide gaps that have narrow ones on both sides. */
std::vector<std::size_t>
FindBreaks(const std::vector<double> & gaps)
{
  constexpr std::size_t    neighbours = 3;
  std::vector<std::size_t> breaks;
  for (std::size_t i = 0; i < gaps.size() && gaps.size() > 1; ++i)
  {
    const double before = FindMedian(gaps, i - std::min(i, neighbours), i);
    const double after = FindMedian(gaps, i + 1, std::min(i + 1 + neighbours, gaps.size()));
    if (gaps[i] > BreakRatio * std::max(before, after))
    {
      breaks.push_back(i);
    }
  }
  return breaks;
}
} // namespace

Arrangement
Arrange(const Series & series)
{
  assert(!series.empty());
  const Grid & first = series[0].grid;
  Arrangement  result;
  result.planes = PlanesLike(first);
  result.planes.origins = { first.origin };
  result.gap = first.spacing[2];
  if (series.size() == 1)
  {
    return result;
  }

  // The step from the first slice to another has a part along the normal, and a part within the plane.
  const Vector & normal = first.axes[2];
  const auto     height = [&](std::size_t i) { return Dot(series[i].grid.origin - first.origin, normal); };
  const auto     aside = [&](std::size_t i) { return series[i].grid.origin - first.origin - height(i) * normal; };
  const double   length = height(series.size() - 1);
  const double   meanGap = length / static_cast<double>(series.size() - 1);
  const auto     evenHeight = [&](std::size_t i) { return meanGap * static_cast<double>(i); };

  std::vector<double> gaps;
  double              furthestFromEven = 0;
  double              furthestAside = 0;
  for (std::size_t i = 1; i < series.size(); ++i)
  {
    gaps.push_back(height(i) - height(i - 1));
    furthestFromEven = std::max(furthestFromEven, std::abs(height(i) - evenHeight(i)));
    furthestAside = std::max(furthestAside, Norm(aside(i)));
  }
  const double rounding = FindRoundingError(series, meanGap);
  const double jitter = std::min(MostJitter, 0.1 * meanGap);
  result.isEven = meanGap > 0 && furthestFromEven <= std::max(rounding, jitter);
  // The directions are rounded too, by up to a thousandth.
  const bool isTilted = furthestAside > std::max(rounding, 1e-3 * length);

  for (std::size_t i = 1; i < series.size(); ++i)
  {
    const Vector onNormal = first.origin + (result.isEven ? evenHeight(i) : height(i)) * normal;
    result.planes.origins.push_back(isTilted ? onNormal + aside(i) : onNormal);
  }
  if (isTilted)
  {
    const double degrees = std::round(100 * ToDegrees(std::atan2(furthestAside, length))) / 100;
    result.irregularity = Text("a gantry tilt of ", degrees, " degrees", result.isEven ? "" : " and ");
  }
  if (result.isEven)
  {
    result.gap = meanGap;
    result.notableShift = furthestFromEven > std::max(rounding, NotableJitter) ? furthestFromEven : 0;
    return result;
  }

  const auto [smallest, largest] = std::minmax_element(gaps.begin(), gaps.end());
  // Two slices that all but coincide must not set the gap of the whole.
  result.gap = std::max(*smallest, meanGap / 8);
  result.breaks = FindBreaks(gaps);
  result.irregularity += Text("uneven gaps between its slices, from ", *smallest, " to ", *largest, " mm");
  return result;
}

} // namespace dexel::io
