#include "Sweeps/Runs/dexelRunSweep.h"

#include "Storage/dexelRayBooleans.h"
#include "Sweeps/Runs/dexelProfiles.h"

#include <tbb/enumerable_thread_specific.h>

#include <numeric>
#include <optional>
#include <utility>

namespace dexel::detail
{
namespace
{
constexpr double Infinity = std::numeric_limits<double>::infinity();

/** The second stage: the half-sweeps across the rows of one slice. Peaks that follow one another from row to row share
 * a blob, which holds one interval for each row, so a peak is added to all the rows that it reaches a vector at a time.
 * Which blob takes a peak affects speed alone: an interval that does not meet the blob's is set aside by itself. */
class SliceSweep
{
public:
  /** `lower` is null if it is the same as `upper`. */
  SliceSweep(int rows, const ExtentTable * lower, const ExtentTable & upper)
    : m_Rows(rows)
    , m_Tables{ lower, &upper }
    , m_Room(std::max(upper.stride, lower ? lower->stride : 0))
    , m_Traced(m_Room)
    , m_Apart(m_Room)
    , m_Offsets(rows + 1)
  {}

  /** Rows come in rising order. */
  void
  AddRow(int row, Ray<Peak> peaks)
  {
    if (peaks.empty())
    {
      return;
    }
    Retire(row);
    std::size_t next = 0;
    for (const Peak & peak : peaks)
    {
      int    count = TracePeak(peak, *m_Tables[Upper], m_Traced);
      Blob & blob = Match(row, next);
      Join(blob, Upper, row, count);
      blob.last = std::max(blob.last, row + count - 1);

      count = m_Tables[Lower] ? TracePeak(peak, *m_Tables[Lower], m_Traced) : count;
      Join(blob, Lower, row, count);
      blob.first = std::min(blob.first, row - count + 1);
    }
  }

  /** Stores the slice, and is ready for the next. */
  template <typename T>
  void
  Finish(const Run<T> & limits, int slice, Rays<Run<T>> & result)
  {
    Retire(std::numeric_limits<int>::max());
    if (m_Found.empty())
    {
      return;
    }
    std::fill(m_Offsets.begin(), m_Offsets.end(), 0);
    for (const Found & found : m_Found)
    {
      ++m_Offsets[found.row];
    }
    std::partial_sum(m_Offsets.begin(), m_Offsets.end(), m_Offsets.begin());
    m_ByRow.resize(m_Found.size());
    for (auto found = m_Found.rbegin(); found != m_Found.rend(); ++found)
    {
      m_ByRow[--m_Offsets[found->row]] = found->run;
    }
    m_Found.clear();
    result.SetSlice(slice, [&](int row, std::vector<Run<T>> & runs) {
      RealRun *  first = m_ByRow.data() + m_Offsets[row];
      RealRun *  last = m_ByRow.data() + m_Offsets[row + 1];
      const auto earlier = [](const RealRun & a, const RealRun & b) { return a.begin < b.begin; };
      if (!std::is_sorted(first, last, earlier))
      {
        std::sort(first, last, earlier);
      }
      std::for_each(first, last, [&](const RealRun & run) { Append(runs, Clip(run, limits)); });
    });
  }

private:
  /** Each half-sweep numbers the rows its own way, so that both run forward in memory. */
  struct Blob
  {
    std::array<Profile, 2> halves;
    int                    first;
    int                    last;
  };

  struct Found
  {
    RealRun run;
    int     row;
  };

  [[nodiscard]] int
  Place(Side half, int row) const
  {
    return half == Upper ? row : m_Rows - 1 - row;
  }

  /** The blob that the peak just traced overlaps on its own row, or a new one. */
  Blob &
  Match(int row, std::size_t & next)
  {
    while (next < m_Active.size() && m_Active[next]->halves[Upper].ends[row] < m_Traced.begins[0])
    {
      ++next;
    }
    if (next == m_Active.size() || m_Active[next]->halves[Upper].begins[row] > m_Traced.ends[0])
    {
      if (m_Spare.empty())
      {
        const Profile empty(m_Rows + m_Room);
        m_Spare.push_back(std::make_unique<Blob>(Blob{ { empty, empty }, 0, 0 }));
      }
      m_Spare.back()->first = m_Spare.back()->last = row;
      m_Active.insert(m_Active.begin() + static_cast<std::ptrdiff_t>(next), std::move(m_Spare.back()));
      m_Spare.pop_back();
    }
    return *m_Active[next];
  }

  void
  Join(Blob & blob, Side half, int row, int count)
  {
    const int place = Place(half, row);
    const int apart = JoinProfile(m_Traced, std::min(count, m_Rows - place), blob.halves[half], place, m_Apart.data());
    for (int i = 0; i < apart; ++i)
    {
      const int step = m_Apart[i];
      if (place + step < m_Rows)
      {
        Keep({ m_Traced.begins[step], m_Traced.ends[step] }, Place(half, place + step));
      }
    }
  }

  void
  Keep(const RealRun & run, int row)
  {
    if (run.begin <= run.end)
    {
      m_Found.push_back(
        { { run.begin > -FarEnd ? run.begin : -Infinity, run.end < FarEnd ? run.end : Infinity }, row });
    }
  }

  /** Empties the blobs that end before this row, and orders the rest along it. */
  void
  Retire(int row)
  {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < m_Active.size(); ++i)
    {
      if (m_Active[i]->last < row)
      {
        Empty(*m_Active[i]);
        m_Spare.push_back(std::move(m_Active[i]));
        continue;
      }
      std::swap(m_Active[kept], m_Active[i]);
      const auto begin = [&](std::size_t at) { return m_Active[at]->halves[Upper].begins[row]; };
      for (std::size_t at = kept++; at > 0 && begin(at) < begin(at - 1); --at)
      {
        std::swap(m_Active[at], m_Active[at - 1]);
      }
    }
    m_Active.resize(kept);
  }

  void
  Empty(Blob & blob)
  {
    for (int row = std::max(blob.first, 0); row <= std::min(blob.last, m_Rows - 1); ++row)
    {
      const auto take = [&](Side half) {
        return RealRun{ std::exchange(blob.halves[half].begins[Place(half, row)], Infinity),
                        std::exchange(blob.halves[half].ends[Place(half, row)], -Infinity) };
      };
      const RealRun a = take(Lower);
      const RealRun b = take(Upper);
      if (a.begin <= b.end && b.begin <= a.end)
      {
        Keep({ std::min(a.begin, b.begin), std::max(a.end, b.end) }, row);
      }
      else
      {
        Keep(a, row);
        Keep(b, row);
      }
    }
  }

  int                                m_Rows;
  std::array<const ExtentTable *, 2> m_Tables;
  std::size_t                        m_Room;
  Profile                            m_Traced;
  std::vector<int>                   m_Apart;
  std::vector<std::unique_ptr<Blob>> m_Active;
  std::vector<std::unique_ptr<Blob>> m_Spare;
  std::vector<Found>                 m_Found;
  std::vector<std::size_t>           m_Offsets;
  std::vector<RealRun>               m_ByRow;
};

template <typename T>
Rays<Run<T>>
Sweep(const Rays<Run<T>> & rays, const Run<T> & limits, const Kernel & kernel, const Task & task)
{
  const int                  rows = rays.GetRows();
  const std::vector<Level>   levels = kernel.GetLevels(2, rays.GetSlices());
  const ExposedRuns          exposed(rays, task.Aside());
  const ExtentTable          upper(kernel, levels, Upper, rows, std::is_integral_v<T>);
  std::optional<ExtentTable> lower;
  if (!kernel.IsSymmetric(1))
  {
    lower.emplace(kernel, levels, Lower, rows, std::is_integral_v<T>);
  }

  // Neighbouring slices read nearly the same runs, so a batch of them goes through each row while those are in cache.
  constexpr int batch = 8;
  struct Worker
  {
    PeakFinder              finder;
    std::vector<SliceSweep> sweeps;
  };
  tbb::enumerable_thread_specific<Worker> workers([&] {
    Worker worker{ { exposed, levels }, {} };
    for (int i = 0; i < batch; ++i)
    {
      worker.sweeps.emplace_back(rows, lower ? &*lower : nullptr, upper);
    }
    return worker;
  });
  Rays<Run<T>>                            result(rows, rays.GetSlices());
  task.ForRanges(rays.GetSlices(), batch, [&](std::size_t begin, std::size_t end) {
    auto & [finder, sweeps] = workers.local();
    const auto first = static_cast<int>(begin);
    const auto last = static_cast<int>(end);
    for (int row = 0; row < rows; ++row)
    {
      finder.Seek(row, first);
      for (int slice = first; slice < last; ++slice)
      {
        sweeps[slice - first].AddRow(row, finder.Find(rays(row, slice), slice));
      }
    }
    for (int slice = first; slice < last; ++slice)
    {
      sweeps[slice - first].Finish(limits, slice, result);
    }
  });
  return result;
}
} // namespace

RealRays
SweepRuns(const RealRays & rays, const RealRun & limits, const Kernel & kernel, const Task & task)
{
  return Sweep(rays, limits, kernel, task);
}

VoxelRays
SweepRuns(const VoxelRays & rays, const VoxelRun & limits, const Kernel & kernel, const Task & task)
{
  return Sweep(rays, limits, kernel, task);
}

} // namespace dexel::detail
