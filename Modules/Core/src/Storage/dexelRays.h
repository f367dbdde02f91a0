// The dexel grid, or ray representation: a sorted list of intervals on each of a grid of parallel rays.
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

/** A stretch of one ray, in units of the spacing along it. Whole numbers mean the voxels [begin, end). Real numbers
 * mean the closed interval, with lattice node i at i; it may be a point, and its ends may be infinite. */
template <typename T>
struct Run
{
  T begin;
  T end;
};

using VoxelRun = Run<std::int32_t>;
using RealRun = Run<double>;

/** The runs of one ray: in order, and apart from each other unless their labels differ. */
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

/** The invariant of a ray: no run is reversed, or overlaps the one before it, and a run of voxels holds at least one.
 * Rays of anything but intervals have no order to keep. */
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

template <typename... TAny>
bool
IsOrdered(const TAny &...)
{
  return true;
}

/** A dexel grid: rows x slices of parallel rays. Each slice is two flat arrays, so slices are built in parallel with
 * nothing to join afterwards, and an empty slice takes no memory. */
template <typename TRun>
class Rays
{
public:
  Rays() = default;
  Rays(int rows, int slices)
    : m_Rows(rows)
    , m_Slices(static_cast<std::size_t>(slices))
  {}

  /** fill(row, slice, runs) puts one ray in `runs`, which it is given empty. Each thread's slices go to its own copy of
   * `fill`, so a mutable lambda can carry scratch space. */
  template <typename TFill>
  static Rays
  Generate(int rows, int slices, const Task & task, const TFill & fill)
  {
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

  /** Calls fill(row, runs) for each row in turn. Different slices may be set at the same time. */
  template <typename TFill>
  void
  SetSlice(int slice, TFill && fill)
  {
    // Growing a fresh vector for each slice costs more than filling it. `fill` may set a slice too, and gets none.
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
    if (constexpr std::size_t mostKept = 1 << 21; runs.capacity() * sizeof(TRun) <= mostKept)
    {
      runs.clear();
      spare = std::move(runs);
    }
  }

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

  /** As operator(), but empty outside the grid. */
  [[nodiscard]] Ray<TRun>
  At(std::int64_t row, std::int64_t slice) const
  {
    const bool inside = row >= 0 && row < GetRows() && slice >= 0 && slice < GetSlices();
    return inside ? (*this)(static_cast<int>(row), static_cast<int>(slice)) : Ray<TRun>{};
  }

  /** Every run of a slice, ray after ray. */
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
