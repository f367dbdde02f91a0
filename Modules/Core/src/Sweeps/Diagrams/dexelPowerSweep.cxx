// On each row, the line merges the discs that it carries with the new ones and with those that come due from its queue.
// It then tests each against its two neighbours, and cuts the survivors with the row.
#include "Sweeps/Diagrams/dexelPowerSweep.h"

#include "Storage/dexelRayBooleans.h"

#include <cmath>

namespace dexel::detail
{

PowerSweep::Tables::Tables(const Kernel & kernel, Side toward, int rows, int slices)
  : lowestSlice(-kernel.Reach(2, Lower, slices - 1))
{
  const int reach = kernel.Reach(1, toward, rows - 1);
  for (int steps = 0; steps <= 2 * reach; ++steps)
  {
    costs.push_back(kernel.Cost(1, toward == Upper ? steps : -steps));
  }
  for (int slice = lowestSlice, highest = kernel.Reach(2, Upper, slices - 1); slice <= highest; ++slice)
  {
    const auto holds = [&](double cost) { return kernel.Extent(Upper, cost, kernel.Cost(2, slice)) >= 0; };
    reaches.push_back(
      static_cast<int>(std::partition_point(costs.begin(), costs.begin() + reach + 1, holds) - costs.begin()) - 1);
  }
}

PowerSweep::PowerSweep(const Kernel & kernel, const Tables & tables, int slice)
  : m_Kernel(kernel)
  , m_Tables(tables)
  , m_Slice(slice)
  , m_Scale(kernel.HasDiagram() ? kernel.GetRadius(0, Upper) * kernel.GetRadius(0, Upper) : 0)
  , m_Queue(tables.costs.size() / 2 + 1)
{}

void
PowerSweep::Advance(Ray<SeedSegment> segments, std::vector<RealRun> & runs)
{
  ++m_Row;
  Add(segments);

  // Only the discs that come due on this row are out of order, so only they are sorted. The rest is merged.
  const auto          before = [](const Disc & a, const Disc & b) { return a.centre < b.centre; };
  std::vector<Disc> & due = m_Queue[m_Row % m_Queue.size()];
  std::sort(due.begin(), due.end(), before);
  m_Arriving.resize(due.size() + m_NewDiscs.size());
  std::merge(due.begin(), due.end(), m_NewDiscs.begin(), m_NewDiscs.end(), m_Arriving.begin(), before);
  due.clear();
  m_Candidates.resize(m_Discs.size() + m_Arriving.size());
  std::merge(m_Discs.begin(), m_Discs.end(), m_Arriving.begin(), m_Arriving.end(), m_Candidates.begin(), before);

  m_Discs.clear();
  for (const Disc & disc : m_Candidates)
  {
    if (disc.last >= m_Row)
    {
      Push(disc);
    }
  }
  Intersect(runs);
}

void
PowerSweep::Add(Ray<SeedSegment> segments)
{
  m_NewDiscs.clear();
  m_NewRectangles.clear();
  for (const SeedSegment & segment : segments)
  {
    const int last = m_Row + m_Tables.reaches[m_Slice - segment.slice - m_Tables.lowestSlice];
    m_NewRectangles.push_back({ segment.begin, segment.end, last });
    for (const double centre : { segment.begin, segment.end })
    {
      // Where segments touch, the larger disc holds the other.
      if (!m_NewDiscs.empty() && m_NewDiscs.back().centre == centre)
      {
        if (segment.cost < m_NewDiscs.back().cost)
        {
          m_NewDiscs.back() = { centre, segment.cost, m_Row, last };
        }
      }
      else if (std::isfinite(centre))
      {
        m_NewDiscs.push_back({ centre, segment.cost, m_Row, last });
      }
    }
  }

  // Where an old and a new rectangle overlap, the one that lasts longer is kept.
  m_OldRectangles.swap(m_Rectangles);
  m_Rectangles.clear();
  Overlay(Ray<Rectangle>(m_OldRectangles),
          Ray<Rectangle>(m_NewRectangles),
          [&](double begin, double end, auto * a, auto * b) {
            const int last = std::max(a ? a->last : -1, b ? b->last : -1);
            if (!m_Rectangles.empty() && m_Rectangles.back().end == begin && m_Rectangles.back().last == last)
            {
              m_Rectangles.back().end = end;
            }
            else if (last >= m_Row)
            {
              m_Rectangles.push_back({ begin, end, last });
            }
          });
}

template <typename TExcess>
bool
PowerSweep::Postpone(const Disc & disc, const TExcess & excess)
{
  const double now = excess(m_Row);
  if (!(now > 0))
  {
    return false;
  }
  if (const double atLast = excess(disc.last); !(atLast > 0))
  {
    const int wait = std::max(static_cast<int>(now / (now - atLast) * (disc.last - m_Row)), 1);
    m_Queue[(m_Row + wait) % m_Queue.size()].push_back(disc);
  }
  return true;
}

void
PowerSweep::Push(const Disc & disc)
{
  if (!m_Discs.empty() && m_Discs.back().centre == disc.centre)
  {
    // Of two discs with one centre, the newer gains on the older from row to row. So once it wins, the older is
    // dropped.
    const Disc   other = m_Discs.back();
    const Disc & newer = disc.row >= other.row ? disc : other;
    const Disc & older = disc.row >= other.row ? other : disc;
    const bool   hidden = Postpone(newer, [&](int row) { return Power(newer, row) - Power(older, row); });
    const Disc & winner = hidden ? older : newer;
    if (&winner == &other)
    {
      return;
    }
    m_Discs.pop_back();
  }
  while (m_Discs.size() >= 2 && m_Scale > 0)
  {
    const Disc & left = m_Discs[m_Discs.size() - 2];
    const Disc & middle = m_Discs.back();
    const double before = middle.centre - left.centre;
    const double after = disc.centre - middle.centre;

    // This is positive if the middle disc's bisector with the left one lies beyond its bisector with the new one.
    const auto excess = [&](int row) {
      const double power = Power(middle, row);
      return ((power - Power(left, row)) * after + (power - Power(disc, row)) * before) * m_Scale -
             before * after * (before + after);
    };
    if (!Postpone(middle, excess))
    {
      break;
    }
    m_Discs.pop_back();
  }
  m_Discs.push_back(disc);
}

void
PowerSweep::Intersect(std::vector<RealRun> & runs)
{
  // A chord is where a disc meets the row. Each holds its disc's centre, and the centres are in order, so a new chord
  // can meet only the last ones before it.
  m_Chords.clear();
  for (const Disc & disc : m_Discs)
  {
    const double rowCost = m_Tables.costs[m_Row - disc.row];
    RealRun      chord{ disc.centre - m_Kernel.Extent(Lower, rowCost, disc.cost),
                   disc.centre + m_Kernel.Extent(Upper, rowCost, disc.cost) };
    for (; !m_Chords.empty() && m_Chords.back().end >= chord.begin; m_Chords.pop_back())
    {
      chord = { std::min(chord.begin, m_Chords.back().begin), std::max(chord.end, m_Chords.back().end) };
    }
    m_Chords.push_back(chord);
  }
  runs.clear();
  MergeRays(Ray<RealRun>(m_Chords), Ray<Rectangle>(m_Rectangles), [&](const RealRun & run) { Append(runs, run); });
}

} // namespace dexel::detail
