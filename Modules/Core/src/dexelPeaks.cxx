#include "dexelPeaks.h"

namespace dexel::detail
{
namespace
{
constexpr int Never = 1 << 29;

template <typename T>
RealRun
ToFinite(const Run<T> & run)
{
  return { std::max<double>(run.begin, -FarEnd), std::min<double>(run.end, FarEnd) };
}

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

PeakFinder::PeakFinder(const ExposedRuns & exposed, const std::vector<Level> & sliceLevels, int rows, int firstSlice)
  : m_Exposed(exposed)
  , m_LevelAbove(sliceLevels.back().lower + 2, Never)
  , m_LevelBelow(sliceLevels.back().upper + 2, Never)
  , m_Cursors(rows)
{
  for (auto level = static_cast<int>(sliceLevels.size()) - 1; level >= 0; --level)
  {
    m_LevelAbove[sliceLevels[level].lower] = level;
    m_LevelBelow[sliceLevels[level].upper] = level;
  }
  for (int row = 0; row < rows; ++row)
  {
    for (const Side side : { Lower, Upper })
    {
      const auto & entries = m_Exposed.Get(side, row);
      m_Cursors[row][side] = &*std::partition_point(
        entries.begin(), entries.end(), [&](const auto & entry) { return entry.slice < firstSlice; });
    }
  }
}

void
PeakFinder::Insert(std::size_t at, const RealRun & run, int level)
{
  const std::size_t used = 2 * m_Peaks.size();
  while (m_Pool.size() < used + 2)
  {
    m_Pool.push_back(std::make_unique<std::vector<Seed>>());
  }
  const Peak peak{ run, { m_Pool[used].get(), m_Pool[used + 1].get() } };
  peak.seeds[Lower]->assign(1, { run.begin, level });
  peak.seeds[Upper]->assign(1, { run.end, level });
  m_Peaks.insert(m_Peaks.begin() + static_cast<std::ptrdiff_t>(at), peak);
}

inline void
PeakFinder::Add(const RealRun & run, int level)
{
  const auto before = [&](const Peak & peak) { return peak.hull.end < run.begin; };
  Peak *     peak = m_Peaks.data();
  Peak *     past = peak + m_Peaks.size();

  constexpr std::size_t few = 8;
  peak = m_Peaks.size() <= few ? std::find_if_not(peak, past, before) : std::partition_point(peak, past, before);
  if (peak == past || peak->hull.begin > run.end)
  {
    Insert(peak - m_Peaks.data(), run, level);
    return;
  }
  if (run.begin < peak->hull.begin)
  {
    peak->hull.begin = run.begin;
    peak->seeds[Lower]->push_back({ run.begin, level });
  }
  // Each peak that the run touches takes the part of it up to the next peak.
  for (bool more = true; more; ++peak)
  {
    more = peak + 1 != past && peak[1].hull.begin < run.end;
    const double end = more ? peak[1].hull.begin : run.end;
    if (end > peak->hull.end)
    {
      peak->hull.end = end;
      peak->seeds[Upper]->push_back({ end, level });
    }
  }
}

template <typename T>
Ray<Peak>
PeakFinder::Find(Ray<Run<T>> own, int row, int slice)
{
  m_Peaks.clear();
  for (const Run<T> & run : own)
  {
    Insert(m_Peaks.size(), ToFinite(run), 0);
  }
  auto & cursors = m_Cursors[row];
  while (cursors[Lower]->slice <= slice)
  {
    ++cursors[Lower];
  }
  while (cursors[Upper]->slice < slice)
  {
    ++cursors[Upper];
  }

  const auto * above = cursors[Lower];
  const auto * below = cursors[Upper] - 1;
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
PeakFinder::Find(Ray<VoxelRun>, int, int);
template Ray<Peak>
PeakFinder::Find(Ray<RealRun>, int, int);

} // namespace dexel::detail
