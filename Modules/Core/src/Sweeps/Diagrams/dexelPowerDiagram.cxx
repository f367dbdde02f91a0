#include "Sweeps/Diagrams/dexelPowerDiagram.h"

#include "Storage/dexelIntervals.h"
#include "Sweeps/Diagrams/dexelVoronoiSweep.h"

#include <cmath>

namespace dexel::detail
{
namespace
{
/** The second stage: a line that moves across rows toward one side. A segment's dilation is the rectangle that it
 * sweeps plus a disc at each end, and the discs are thinned by their half-space power diagram. Rows are counted in the
 * direction of travel. */
class PowerSweep
{
public:
  PowerSweep(const Kernel & kernel, Side toward, int rows)
    : m_Kernel(kernel)
  {
    for (int steps = 0; steps <= kernel.Reach(1, toward, rows - 1); ++steps)
    {
      m_Costs.push_back(kernel.Cost(1, toward == Upper ? steps : -steps));
    }
  }

  /** Adds one half-sweep's share of the intermediate on the current row. */
  void
  Add(int row, Ray<Segment> segments)
  {
    const auto older = static_cast<std::ptrdiff_t>(m_Discs.size());
    m_Added.clear();
    for (const Segment & segment : segments)
    {
      const auto misses = std::partition_point(
        m_Costs.begin(), m_Costs.end(), [&](double cost) { return m_Kernel.Extent(Upper, cost, segment.cost) >= 0; });
      const int last = row + static_cast<int>(misses - m_Costs.begin()) - 1;
      m_Added.push_back({ segment.begin, segment.end, last });
      for (const double centre : { segment.begin, segment.end })
      {
        if (std::isfinite(centre))
        {
          m_Discs.push_back({ centre, segment.cost, row, last });
        }
      }
    }
    m_Merged.clear();
    std::merge(m_Discs.begin(),
               m_Discs.begin() + older,
               m_Discs.begin() + older,
               m_Discs.end(),
               std::back_inserter(m_Merged),
               [](const Disc & a, const Disc & b) { return a.centre < b.centre; });
    m_Discs.swap(m_Merged);

    m_Before.swap(m_Rectangles);
    m_Rectangles.clear();
    Overlay(Ray<Rectangle>(m_Before), Ray<Rectangle>(m_Added), [&](double begin, double end, auto * a, auto * b) {
      const int last = std::max(a ? a->last : -1, b ? b->last : -1);
      if (!m_Rectangles.empty() && m_Rectangles.back().end == begin && m_Rectangles.back().last == last)
      {
        m_Rectangles.back().end = end;
      }
      else if (last >= row)
      {
        m_Rectangles.push_back({ begin, end, last });
      }
    });
  }

  /** Appends where the dilation meets the current row. */
  void
  Cut(int row, std::vector<RealRun> & intervals)
  {
    Thin(row);
    for (const Rectangle & rectangle : m_Rectangles)
    {
      intervals.push_back({ rectangle.begin, rectangle.end });
    }
    for (const Disc & disc : m_Discs)
    {
      const double rowCost = m_Costs[row - disc.row];
      intervals.push_back({ disc.centre - m_Kernel.Extent(Lower, rowCost, disc.cost),
                            disc.centre + m_Kernel.Extent(Upper, rowCost, disc.cost) });
    }
  }

private:
  struct Rectangle
  {
    double begin;
    double end;
    int    last;
  };

  struct Disc
  {
    double centre;
    double cost;
    int    row;
    int    last;
  };

  /** The disc's power at its own centre on a row, up to a constant, in squared steps along the ray. */
  [[nodiscard]] double
  Power(const Disc & disc, int row) const
  {
    const double radius = m_Kernel.GetRadius(0, Upper);
    const double steps = row - disc.row;
    return (disc.cost + (steps > 0 ? m_Costs[1] * steps * steps : 0)) * radius * radius;
  }

  /** A power cell need not hold its seed, and may reach the line only later. Powers differ linearly from row to row,
   * so a disc that is beaten now and on its last row is beaten on all between. */
  [[nodiscard]] bool
  IsHidden(const Disc & left, const Disc & middle, const Disc & right, int row) const
  {
    const double before = middle.centre - left.centre;
    const double after = right.centre - middle.centre;
    const auto   beaten = [&](int at) {
      const double power = Power(middle, at);
      return (power - Power(left, at)) * after + (power - Power(right, at)) * before >
             before * after * (before + after);
    };
    return m_Kernel.HasDiagram() && before > 0 && after > 0 && beaten(row) && beaten(middle.last);
  }

  [[nodiscard]] bool
  Covers(const Disc & outer, const Disc & inner, int row) const
  {
    const auto wider = [&](int at) {
      return outer.cost + m_Costs[at - outer.row] <= inner.cost + m_Costs[at - inner.row];
    };
    // A newer disc only gains on an older one.
    return outer.centre == inner.centre && outer.row >= inner.row && outer.last >= inner.last && wider(row) &&
           wider(inner.last) && (outer.cost <= inner.cost || m_Kernel.HasDiagram());
  }

  void
  Thin(int row)
  {
    std::size_t kept = 0;
    for (const Disc disc : m_Discs)
    {
      if (disc.last < row || (kept >= 1 && Covers(m_Discs[kept - 1], disc, row)))
      {
        continue;
      }
      while ((kept >= 1 && Covers(disc, m_Discs[kept - 1], row)) ||
             (kept >= 2 && IsHidden(m_Discs[kept - 2], m_Discs[kept - 1], disc, row)))
      {
        --kept;
      }
      m_Discs[kept++] = disc;
    }
    m_Discs.resize(kept);
  }

  const Kernel &         m_Kernel;
  std::vector<double>    m_Costs; // [rows from the seed]
  std::vector<Rectangle> m_Rectangles, m_Before, m_Added;
  std::vector<Disc>      m_Discs, m_Merged;
};

/** The first stage, for the slices [first, last): each ray's nearest seeds in one half-space, extruded. */
template <typename T>
Rays<Segment>
Extrude(const Rays<Run<T>> & rays, const Kernel & kernel, Side toward, int first, int last)
{
  const int reach = kernel.Reach(2, toward, rays.GetSlices() - 1);
  const int step = toward == Upper ? 1 : -1;
  const int start = toward == Upper ? std::max(first - reach, 0) : std::min(last + reach, rays.GetSlices()) - 1;

  std::vector<VoronoiSweep> sweeps(rays.GetRows(), VoronoiSweep(kernel, toward));
  std::vector<RealRun>      seeds;
  Rays<Segment>             extruded(rays.GetRows(), last - first);
  for (int slice = start; slice != (toward == Upper ? last : first - 1); slice += step)
  {
    const auto advance = [&](int row) -> const std::vector<Segment> & {
      seeds.clear();
      for (const Run<T> & run : rays(row, slice))
      {
        // A run of voxels is the segment between their centres.
        seeds.push_back({ static_cast<double>(run.begin), static_cast<double>(run.end) - std::is_integral_v<T> });
      }
      return sweeps[row].Advance(slice, seeds);
    };
    if (slice >= first && slice < last)
    {
      extruded.SetSlice(slice - first, [&](int row, std::vector<Segment> & segments) { segments = advance(row); });
      continue;
    }
    for (int row = 0; row < rays.GetRows(); ++row)
    {
      advance(row);
    }
  }
  return extruded;
}

template <typename T>
void
DilateSlice(const std::array<Rays<Segment>, 2> & extruded,
            int                                  at,
            const Run<T> &                       limits,
            const Kernel &                       kernel,
            int                                  slice,
            Rays<Run<T>> &                       result)
{
  const int            rows = result.GetRows();
  std::vector<RealRun> intervals;
  const auto           sweepRow = [&](PowerSweep & sweep, int steps, int row, std::vector<Run<T>> & runs) {
    sweep.Add(steps, extruded[Lower](row, at));
    sweep.Add(steps, extruded[Upper](row, at));
    intervals.clear();
    sweep.Cut(steps, intervals);
    if constexpr (std::is_integral_v<T>)
    {
      for (RealRun & interval : intervals)
      {
        interval = { std::ceil(interval.begin), std::floor(interval.end) + 1 };
      }
    }
    for (const Run<T> & run : runs)
    {
      intervals.push_back({ static_cast<double>(run.begin), static_cast<double>(run.end) });
    }
    Unite(intervals.data(), intervals.data() + intervals.size(), limits, runs);
  };

  Rays<Run<T>> backward(rows, 1);
  PowerSweep   down(kernel, Lower, rows);
  backward.SetSlice(0, [&](int steps, std::vector<Run<T>> & runs) { sweepRow(down, steps, rows - 1 - steps, runs); });

  PowerSweep up(kernel, Upper, rows);
  result.SetSlice(slice, [&](int row, std::vector<Run<T>> & runs) {
    runs.assign(backward(rows - 1 - row, 0).begin(), backward(rows - 1 - row, 0).end());
    sweepRow(up, row, row, runs);
  });
}
} // namespace

template <typename T>
Rays<Run<T>>
SweepDiagrams(const Rays<Run<T>> & rays, const Run<T> & limits, const Kernel & kernel, const Task & task)
{
  // The intermediate has about rays x radius segments, so it is made and used a slab at a time.
  const std::size_t slicesInSlab = std::max(16, 4096 / rays.GetRows());
  Rays<Run<T>>      result(rays.GetRows(), rays.GetSlices());
  task.ForRanges(rays.GetSlices(), slicesInSlab, [&](std::size_t begin, std::size_t end) {
    const auto                         first = static_cast<int>(begin);
    const auto                         last = static_cast<int>(end);
    const std::array<Rays<Segment>, 2> extruded{ Extrude(rays, kernel, Lower, first, last),
                                                 Extrude(rays, kernel, Upper, first, last) };
    for (int slice = first; slice < last; ++slice)
    {
      DilateSlice(extruded, slice - first, limits, kernel, slice, result);
    }
  });
  return result;
}

template VoxelRays
SweepDiagrams(const VoxelRays &, const VoxelRun &, const Kernel &, const Task &);
template RealRays
SweepDiagrams(const RealRays &, const RealRun &, const Kernel &, const Task &);

} // namespace dexel::detail
