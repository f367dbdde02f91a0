// The dexel grid, also called the ray representation. A shape is cut by a grid of parallel rays, which are arranged in
// rows and slices. Each ray keeps a sorted list of the intervals, or runs, in which it is inside the shape.
#ifndef dexelRays_h
#define dexelRays_h

#include "Support/dexelTask.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>
#include <vector>

namespace dexel::detail
{

/** A stretch of one ray, in units of the spacing along it.
 *
 * With whole numbers, it stands for the voxels [begin, end). With real numbers, it is the closed interval, and node i
 * of the lattice lies at position i. A real run may be a single point, and its ends may be infinite. */
template <typename T>
struct Run
{
  T begin;
  T end;
};

using VoxelRun = Run<std::int32_t>;
using RealRun = Run<double>;

/** A view of the runs of one ray, which it does not own. They are in order, and do not touch each other unless their
 * labels differ. */
template <typename TRun>
class Ray
{
public:
  Ray() = default;
  Ray(const TRun * first, const TRun * last)
    : m_First(first)
    , m_Last(last)
  {}
  Ray(const std::vector<TRun> & runs)
    : Ray(runs.data(), runs.data() + runs.size())
  {}

  [[nodiscard]] const TRun *
  begin() const
  {
    return m_First;
  }
  [[nodiscard]] const TRun *
  end() const
  {
    return m_Last;
  }
  [[nodiscard]] std::size_t
  size() const
  {
    return static_cast<std::size_t>(m_Last - m_First);
  }
  [[nodiscard]] bool
  empty() const
  {
    return m_First == m_Last;
  }
  const TRun &
  operator[](std::size_t i) const
  {
    return m_First[i];
  }

private:
  const TRun * m_First = nullptr;
  const TRun * m_Last = nullptr;
};

/** Returns whether runs form a valid ray. No run may be reversed or overlap the one before it, and a run of voxels must
 * hold at least one voxel. */
template <typename TRun>
auto
IsOrdered(const std::vector<TRun> & runs) -> decltype(runs[0].begin <= runs[0].end)
{
  for (std::size_t i = 0; i < runs.size(); ++i)
  {
    const bool sound =
      std::is_integral_v<decltype(TRun::begin)> ? runs[i].begin < runs[i].end : runs[i].begin <= runs[i].end;
    if (!sound || (i > 0 && runs[i].begin < runs[i - 1].end))
    {
      return false;
    }
  }
  return true;
}

/** Rays can also hold items that are not intervals, and those have no order to keep. */
template <typename... TAny>
bool
IsOrdered(const TAny &...)
{
  return true;
}

/** A dexel grid of rows x slices parallel rays. Each slice has its own storage, so slices are built in parallel with
 * nothing to join afterwards, and an empty slice takes no memory. */
template <typename TRun>
class Rays
{
public:
  Rays() = default;

  /** Makes a grid in which every ray is empty. */
  Rays(int rows, int slices)
    : m_Rows(rows)
    , m_Slices(static_cast<std::size_t>(slices))
  {}

  /** Builds a grid in parallel, by calling fill(row, slice, runs) for each ray. `fill` is given `runs` empty, and puts
   * the ray in it. The rows of a slice are filled in order, by one copy of `fill` that no other thread uses, so a
   * mutable lambda can carry scratch space. */
  template <typename TFill>
  static Rays
  Generate(int rows, int slices, const Task & task, const TFill & fill)
  {
    // A thread takes about this many rays at a time, so that tiny slices do not each pay for scheduling.
    constexpr std::size_t raysInRange = 2048;
    Rays                  rays(rows, slices);
    task.ForRanges(rays.m_Slices.size(), raysInRange / std::max(rows, 1), [&](std::size_t first, std::size_t last) {
      TFill own = fill;
      for (auto slice = static_cast<int>(first); slice < static_cast<int>(last); ++slice)
      {
        rays.SetSlice(slice, [&](int row, std::vector<TRun> & runs) { own(row, slice, runs); });
      }
    });
    return rays;
  }

  /** Replaces one slice, by calling fill(row, runs) for each row in turn with `runs` empty. Different slices may be set
   * at the same time. Throws Error if the slice has more than 2^32 runs. */
  template <typename TFill>
  void
  SetSlice(int slice, TFill && fill)
  {
    // Growing a fresh vector for each slice costs more than filling it, so each thread keeps one. The vector is taken
    // out while it is in use, because `fill` may itself set a slice of another grid.
    thread_local std::vector<TRun> spare;
    std::vector<TRun>              runs = std::exchange(spare, {});
    std::vector<TRun>              ray;
    std::vector<std::uint32_t>     offsets(static_cast<std::size_t>(m_Rows) + 1);
    for (int row = 0; row < m_Rows; ++row)
    {
      ray.clear();
      fill(row, ray);
      assert(IsOrdered(ray));
      runs.insert(runs.end(), ray.begin(), ray.end());
      offsets[row + 1] = static_cast<std::uint32_t>(runs.size());
    }
    if (runs.size() > std::numeric_limits<std::uint32_t>::max())
    {
      throw Error("one slice has more than 2^32 runs; split the image");
    }
    m_Slices[slice] = runs.empty() ? Slice{} : Slice{ std::move(offsets), runs };

    // The vector lives as long as its thread, so a large one is not kept.
    constexpr std::size_t mostSpareBytes = 1 << 21;
    if (runs.capacity() * sizeof(TRun) <= mostSpareBytes)
    {
      runs.clear();
      spare = std::move(runs);
    }
  }

  /** Returns the runs of one ray, which must lie within the grid. */
  Ray<TRun>
  operator()(int row, int slice) const
  {
    assert(row >= 0 && row < GetRows() && slice >= 0 && slice < GetSlices());
    const Slice & held = m_Slices[slice];
    if (held.runs.empty())
    {
      return {};
    }
    return { held.runs.data() + held.offsets[row], held.runs.data() + held.offsets[row + 1] };
  }

  /** Returns the runs of one ray, or no runs if the ray lies outside the grid. */
  [[nodiscard]] Ray<TRun>
  At(std::int64_t row, std::int64_t slice) const
  {
    const bool inside = row >= 0 && row < GetRows() && slice >= 0 && slice < GetSlices();
    return inside ? (*this)(static_cast<int>(row), static_cast<int>(slice)) : Ray<TRun>{};
  }

  /** Returns all the runs of a slice, ray after ray. */
  [[nodiscard]] Ray<TRun>
  GetSlice(int slice) const
  {
    return m_Slices[slice].runs;
  }

  [[nodiscard]] int
  GetRows() const
  {
    return m_Rows;
  }

  [[nodiscard]] int
  GetSlices() const
  {
    return static_cast<int>(m_Slices.size());
  }

  /** Returns the number of runs in the whole grid. */
  [[nodiscard]] std::size_t
  CountRuns() const
  {
    std::size_t count = 0;
    for (const Slice & slice : m_Slices)
    {
      count += slice.runs.size();
    }
    return count;
  }

private:
  /** The runs of row i are those from offsets[i] up to offsets[i + 1]. Both vectors are empty if the slice is. */
  struct Slice
  {
    std::vector<std::uint32_t> offsets;
    std::vector<TRun>          runs;
  };

  int                m_Rows = 0;
  std::vector<Slice> m_Slices;
};

using VoxelRays = Rays<VoxelRun>;
using RealRays = Rays<RealRun>;

} // namespace dexel::detail

#endif
