// The run sweep. Each slice of the result is made in two stages, row by row.
//
// The first stage (dexelPeaks.h) gathers the runs in reach across slices into peaks, whose dilation meets each row in
// one interval. The second stage, here, finds those intervals (dexelProfiles.h) and unites them. It looks toward higher
// rows and toward lower rows separately, and each of those is called a half-sweep.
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

/** The second stage for one slice.
 *
 * Peaks that follow one another from row to row share a blob, which holds one interval for each row. A peak is then
 * added to all the rows that it reaches a SIMD vector at a time. Which blob takes a peak affects only the speed,
 * because an interval that does not meet the blob's is set aside by itself. */
class SliceSweep
{
public:
  /** Takes the kernel's extents toward lower and toward higher rows. `lower` is null if it would equal `upper`. */
  SliceSweep(int rows, const ExtentTable * lower, const ExtentTable & upper)
    : m_Rows(rows)
    , m_Tables{ lower, &upper }
    , m_Room(std::max(upper.stride, lower ? lower->stride : 0))
    , m_Traced(m_Room)
    , m_Apart(m_Room)
    , m_Offsets(rows + 1)
  {}

  /** Adds the dilation of the peaks of one row. Rows must come in rising order. */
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
      Blob & blob = FindBlob(row, next);
      Join(blob, Upper, row, count);
      blob.last = std::max(blob.last, row + count - 1);

      if (m_Tables[Lower] != nullptr)
      {
        count = TracePeak(peak, *m_Tables[Lower], m_Traced);
      }
      Join(blob, Lower, row, count);
      blob.first = std::min(blob.first, row - count + 1);
    }
  }

  /** Stores the slice in `result`, cut to `limits` along the rays. The object is then ready for another slice. */
  template <typename T>
  void
  Finish(const Run<T> & limits, int slice, Rays<Run<T>> & result)
  {
    Retire(std::numeric_limits<int>::max());
    if (m_Found.empty())
    {
      return;
    }

    // A counting sort puts the intervals in the order of their rows.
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
  /** One interval for each row from each half-sweep, and the rows [first, last] that have any. Each half-sweep numbers
   * the rows in its own direction, so that both run forward in memory. */
  struct Blob
  {
    std::array<Profile, 2> halves;
    int                    first;
    int                    last;
  };

  /** A finished interval of the result, which may still overlap others. */
  struct Found
  {
    RealRun run;
    int     row;
  };

  /** Converts a row to its place in one half of a blob, and back. */
  [[nodiscard]] int
  PlaceInHalf(Side half, int row) const
  {
    return half == Upper ? row : m_Rows - 1 - row;
  }

  /** Returns the blob that overlaps the peak just traced on the peak's own row, or else a new blob. The search starts
   * at `next`, and leaves it at the blob's index, since peaks come in order along the ray. */
  Blob &
  FindBlob(int row, std::size_t & next)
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

  /** Adds the first `count` intervals of the peak just traced to one half of a blob. */
  void
  Join(Blob & blob, Side half, int row, int count)
  {
    const int place = PlaceInHalf(half, row);
    const int apart = JoinProfile(m_Traced, std::min(count, m_Rows - place), blob.halves[half], place, m_Apart.data());
    for (int i = 0; i < apart; ++i)
    {
      const int step = m_Apart[i];
      if (place + step < m_Rows)
      {
        Keep({ m_Traced.begins[step], m_Traced.ends[step] }, PlaceInHalf(half, place + step));
      }
    }
  }

  /** Adds an interval to the result unless it is empty. An end that stood in for infinity becomes infinite again. */
  void
  Keep(const RealRun & run, int row)
  {
    if (run.begin <= run.end)
    {
      m_Found.push_back(
        { { run.begin > -FarEnd ? run.begin : -Infinity, run.end < FarEnd ? run.end : Infinity }, row });
    }
  }

  /** Flushes the blobs that end before this row, and sorts the rest by where they begin on it. */
  void
  Retire(int row)
  {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < m_Active.size(); ++i)
    {
      if (m_Active[i]->last < row)
      {
        Flush(*m_Active[i]);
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

  /** Moves all of a blob's intervals to the result, which leaves it empty for reuse. */
  void
  Flush(Blob & blob)
  {
    for (int row = std::max(blob.first, 0); row <= std::min(blob.last, m_Rows - 1); ++row)
    {
      const auto take = [&](Side half) {
        return RealRun{ std::exchange(blob.halves[half].begins[PlaceInHalf(half, row)], Infinity),
                        std::exchange(blob.halves[half].ends[PlaceInHalf(half, row)], -Infinity) };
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

  /** The most rows that one peak can reach, with room for the overrun of a vector. */
  std::size_t m_Room;

  /** The intervals of the latest peak, and the places of those that did not meet its blob. */
  Profile          m_Traced;
  std::vector<int> m_Apart;

  /** The blobs in use, in order along the ray, and the empty ones. */
  std::vector<std::unique_ptr<Blob>> m_Active;
  std::vector<std::unique_ptr<Blob>> m_Spare;

  /** The finished intervals of the slice, and the room in which they are sorted. */
  std::vector<Found>       m_Found;
  std::vector<std::size_t> m_Offsets;
  std::vector<RealRun>     m_ByRow;
};

} // namespace

template <typename T>
Rays<Run<T>>
SweepRuns(const Rays<Run<T>> & rays, const Run<T> & limits, const Kernel & kernel, const Task & task)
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

template VoxelRays
SweepRuns(const VoxelRays &, const VoxelRun &, const Kernel &, const Task &);
template RealRays
SweepRuns(const RealRays &, const RealRun &, const Kernel &, const Task &);

} // namespace dexel::detail
