// Lists the exposed runs, and merges those above and below a ray into peaks. This is the hottest scalar code of the run
// sweep, so it selects and counts where a branch would be hard to predict.
#include "Sweeps/Runs/dexelPeaks.h"

namespace dexel::detail
{
namespace
{
/** A slice, or a level, that is beyond every reach. Sums of two still fit an int. */
constexpr int Never = 1 << 29;

template <typename T>
RealRun
ToFinite(const Run<T> & run)
{
  return { std::max<double>(run.begin, -FarEnd), std::min<double>(run.end, FarEnd) };
}

/** Appends the runs of `ray` that no single run of `cover` holds whole. */
template <typename T>
void
AddUncovered(Ray<Run<T>> ray, Ray<Run<T>> cover, int slice, std::vector<ExposedRuns::Entry> & entries)
{
  const Run<T> * next = cover.begin();
  for (const Run<T> & run : ray)
  {
    while (next != cover.end() && next->end < run.end)
    {
      ++next;
    }
    if (next == cover.end() || next->begin > run.begin)
    {
      entries.push_back({ ToFinite(run), slice });
    }
  }
}
} // namespace

template <typename T>
ExposedRuns::ExposedRuns(const Rays<Run<T>> & rays, const Task & task)
{
  constexpr std::size_t rowsInRange = 16;
  m_Rows[Lower].assign(rays.GetRows(), { { {}, -Never } });
  m_Rows[Upper] = m_Rows[Lower];
  task.ForRanges(rays.GetRows(), rowsInRange, [&](std::size_t first, std::size_t last) {
    for (int slice = 0; slice < rays.GetSlices(); ++slice)
    {
      for (auto row = static_cast<int>(first); row < static_cast<int>(last); ++row)
      {
        if (const auto ray = rays(row, slice); !ray.empty())
        {
          AddUncovered(ray, rays.At(row, slice - 1), slice, m_Rows[Lower][row]);
          AddUncovered(ray, rays.At(row, slice + 1), slice, m_Rows[Upper][row]);
        }
      }
    }
    for (auto & rows : m_Rows)
    {
      for (std::size_t row = first; row < last; ++row)
      {
        rows[row].push_back({ {}, Never });
        rows[row].shrink_to_fit();
      }
    }
  });
}

PeakFinder::PeakFinder(const ExposedRuns & exposed, const std::vector<Level> & sliceLevels)
  : m_Exposed(exposed)
  , m_LevelAbove(sliceLevels.back().lower + 2, Never)
  , m_LevelBelow(sliceLevels.back().upper + 2, Never)

{
  for (auto level = static_cast<int>(sliceLevels.size()) - 1; level >= 0; --level)
  {
    m_LevelAbove[sliceLevels[level].lower] = level;
    m_LevelBelow[sliceLevels[level].upper] = level;
  }
}

void
PeakFinder::Seek(int row, int slice)
{
  for (const Side side : { Lower, Upper })
  {
    const auto & entries = m_Exposed.Get(side, row);
    m_Cursors[side] =
      &*std::partition_point(entries.begin(), entries.end(), [&](const auto & entry) { return entry.slice < slice; });
  }
}

void
PeakFinder::Insert(std::size_t at, const RealRun & run, int level)
{
  const std::size_t room = m_LevelAbove.size() + m_LevelBelow.size();
  if (m_Pool.size() == m_Peaks.size())
  {
    m_Pool.emplace_back(new Seed[2 * room]);
  }
  Seed * lower = m_Pool[m_Peaks.size()].get();
  Seed * upper = lower + room;
  *lower = { run.begin, level };
  *upper = { run.end, level };
  m_Peaks.push_back({ run, { lower, upper }, { lower + 1, upper + 1 } });
  std::rotate(m_Peaks.begin() + static_cast<std::ptrdiff_t>(at), m_Peaks.end() - 1, m_Peaks.end());
}

inline void
PeakFinder::Add(const RealRun & run, int level)
{
  // A binary search without branches finds the first peak that does not end before the run.
  Peak * peak = m_Peaks.data();
  Peak * past = peak + m_Peaks.size();
  for (std::size_t left = m_Peaks.size(); left > 0; left /= 2)
  {
    peak += (left - left / 2) * static_cast<std::size_t>(peak[(left - 1) / 2].hull.end < run.begin);
  }
  if (peak == past || peak->hull.begin > run.end)
  {
    Insert(peak - m_Peaks.data(), run, level);
    return;
  }

  // This moves one end of a peak out to `further`. A seed replaces an earlier one of its own level, so there is never
  // more than one for each level. A seed that lies no further out is written but not counted.
  const auto extend = [level](Seed *& pastSeeds, double & end, double further) {
    const bool replaces = pastSeeds[-1].level == level;
    pastSeeds[-replaces] = { further, level };
    pastSeeds += !replaces & (further != end);
    end = further;
  };
  extend(peak->past[Lower], peak->hull.begin, std::min(peak->hull.begin, run.begin));

  // Each peak that the run touches takes the part of it up to the next peak.
  for (bool more = true; more; ++peak)
  {
    more = peak + 1 != past && peak[1].hull.begin < run.end;
    extend(peak->past[Upper], peak->hull.end, std::max(peak->hull.end, more ? peak[1].hull.begin : run.end));
  }
}

template <typename T>
Ray<Peak>
PeakFinder::Find(Ray<Run<T>> own, int slice)
{
  m_Peaks.clear();
  for (const Run<T> & run : own)
  {
    Insert(m_Peaks.size(), ToFinite(run), 0);
  }
  while (m_Cursors[Lower]->slice <= slice)
  {
    ++m_Cursors[Lower];
  }
  while (m_Cursors[Upper]->slice < slice)
  {
    ++m_Cursors[Upper];
  }

  // Walk away from the slice in both directions, always taking the run that is nearer.
  const auto * above = m_Cursors[Lower];
  const auto * below = m_Cursors[Upper] - 1;
  const int    lastAbove = static_cast<int>(m_LevelAbove.size()) - 1;
  const int    lastBelow = static_cast<int>(m_LevelBelow.size()) - 1;
  for (;;)
  {
    const int  levelAbove = m_LevelAbove[std::min(above->slice - slice, lastAbove)];
    const int  levelBelow = m_LevelBelow[std::min(slice - below->slice, lastBelow)];
    const bool fromAbove = levelAbove <= levelBelow;
    const int  level = std::min(levelAbove, levelBelow);
    if (level == Never)
    {
      return m_Peaks;
    }
    Add((fromAbove ? above : below)->run, level);
    above += fromAbove;
    below -= !fromAbove;
  }
}

template ExposedRuns::ExposedRuns(const VoxelRays &, const Task &);
template ExposedRuns::ExposedRuns(const RealRays &, const Task &);
template Ray<Peak>
PeakFinder::Find(Ray<VoxelRun>, int);
template Ray<Peak>
PeakFinder::Find(Ray<RealRun>, int);

} // namespace dexel::detail
