#ifndef dexelComponents_h
#define dexelComponents_h

#include "Pieces/dexelNeighbours.h"
#include "Storage/dexelRays.h"

#include <numeric>

// Connected components of runs, by union-find, with slabs of slices joined in parallel.
// The work follows the runs, not the voxels.

namespace dexel::detail
{

template <typename TRun>
class Components
{
public:
  /** No neighbours lie along the axis `apart`, which is 1, 2 or none. Runs of different labels are never joined. */
  Components(const Rays<TRun> & rays, Connectivity connectivity, std::optional<int> apart, const Task & task)
    : m_Rays(rays)
    , m_Earlier(ListNeighbours(connectivity, apart))
    , m_Starts(rays.GetSlices() + 1)
  {
    m_Earlier.resize(m_Earlier.size() / 2);
    if (rays.CountRuns() > std::numeric_limits<std::uint32_t>::max())
    {
      throw Error("the image has more than 2^32 runs; crop it");
    }
    for (int slice = 0; slice < rays.GetSlices(); ++slice)
    {
      m_Starts[slice + 1] = m_Starts[slice] + static_cast<std::uint32_t>(rays.GetSlice(slice).size());
    }
    m_Parents.resize(m_Starts.back());
    const std::size_t slices = rays.GetSlices();
    const std::size_t depth = slices / (4 * std::size_t{ task.GetThreads() }) + 1;
    task.ForRanges(slices, depth, [&](std::size_t first, std::size_t last) {
      std::iota(m_Parents.data() + m_Starts[first], m_Parents.data() + m_Starts[last], m_Starts[first]);
      for (std::size_t slice = first; slice < last; ++slice)
      {
        JoinSlice(static_cast<int>(slice), true, slice > first);
      }
    });
    for (std::size_t seam = depth; seam < slices; seam += depth)
    {
      JoinSlice(static_cast<int>(seam), false, true);
    }

    // A parent comes before its child, and so has its number already.
    for (std::uint32_t run = 0; run < m_Parents.size(); ++run)
    {
      m_Parents[run] = m_Parents[run] == run ? m_Count++ : m_Parents[m_Parents[run]];
    }
  }

  [[nodiscard]] std::uint32_t
  GetCount() const
  {
    return m_Count;
  }

  /** The component of a run of this slice. They are numbered in the order in which they are first met. */
  [[nodiscard]] std::uint32_t
  Of(const TRun & run, int slice) const
  {
    return m_Parents[IndexOf(&run, slice)];
  }

  /** Calls visit(component, run, row, slice) for each run in order. */
  template <typename TVisit>
  void
  ForEachRun(const TVisit & visit) const
  {
    const std::uint32_t * component = m_Parents.data();
    for (int slice = 0; slice < m_Rays.GetSlices(); ++slice)
    {
      for (int row = 0; row < m_Rays.GetRows(); ++row)
      {
        for (const TRun & run : m_Rays(row, slice))
        {
          visit(*component++, run, row, slice);
        }
      }
    }
  }

private:
  [[nodiscard]] std::uint32_t
  IndexOf(const TRun * run, int slice) const
  {
    return m_Starts[slice] + static_cast<std::uint32_t>(run - m_Rays.GetSlice(slice).begin());
  }

  /** Rem's algorithm: both paths are spliced on the way up, and the lower index is the root. */
  void
  Unite(std::uint32_t a, std::uint32_t b)
  {
    while (m_Parents[a] != m_Parents[b])
    {
      if (m_Parents[a] < m_Parents[b])
      {
        std::swap(a, b);
      }
      const std::uint32_t next = std::exchange(m_Parents[a], m_Parents[b]);
      if (next == a)
      {
        return;
      }
      a = next;
    }
  }

  void
  JoinRays(Ray<TRun> ray, int slice, int otherRow, int otherSlice, int slack)
  {
    const Ray<TRun> other = m_Rays.At(otherRow, otherSlice);
    if (other.empty())
    {
      return;
    }
    const std::uint32_t first = IndexOf(ray.begin(), slice);
    const std::uint32_t otherFirst = IndexOf(other.begin(), otherSlice);
    std::uint32_t       start = 0;
    for (std::uint32_t i = 0; i < ray.size(); ++i)
    {
      while (start < other.size() && other[start].end + slack <= ray[i].begin)
      {
        ++start;
      }
      for (std::uint32_t j = start; j < other.size() && other[j].begin < ray[i].end + slack; ++j)
      {
        if constexpr (std::is_same_v<TRun, LabelRun>)
        {
          if (ray[i].label != other[j].label)
          {
            continue;
          }
        }
        Unite(first + i, otherFirst + j);
      }
    }
  }

  void
  JoinSlice(int slice, bool within, bool backward)
  {
    for (int row = 0; row < m_Rays.GetRows(); ++row)
    {
      const Ray<TRun> ray = m_Rays(row, slice);
      for (const Neighbour & n : m_Earlier)
      {
        if (!ray.empty() && (n.slice == 0 ? within : backward))
        {
          JoinRays(ray, slice, row + n.row, slice + n.slice, n.slack);
        }
      }
    }
  }

  const Rays<TRun> &         m_Rays;
  std::vector<Neighbour>     m_Earlier;
  std::vector<std::uint32_t> m_Starts;
  std::vector<std::uint32_t> m_Parents;
  std::uint32_t              m_Count = 0;
};

} // namespace dexel::detail

#endif
