// Connected components of runs, by union-find. The work follows the number of runs, not of voxels.
//
// Slabs of slices are joined in parallel, each touching only its own runs. The seams between slabs are joined
// afterwards.
#ifndef dexelComponents_h
#define dexelComponents_h

#include "Pieces/dexelNeighbours.h"
#include "Storage/dexelRays.h"

#include <numeric>

namespace dexel::detail
{

/** Numbers the connected components of a grid of rays. TRun is VoxelRun or LabelRun. The rays must outlive this
 * object. */
template <typename TRun>
class Components
{
public:
  /** Finds the components. Runs of different labels are never joined. If `skippedAxis` is 1 or 2, neither are runs that
   * lie a step apart along that axis. Throws Error if there are 2^32 runs or more. */
  Components(const Rays<TRun> & rays, Connectivity connectivity, std::optional<int> skippedAxis, const Task & task)
    : m_Rays(rays)
    , m_Earlier(ListNeighbours(connectivity, skippedAxis))
    , m_Starts(rays.GetSlices() + 1)
  {
    m_Earlier.resize(m_Earlier.size() / 2);
    if (rays.CountRuns() > std::numeric_limits<std::uint32_t>::max())
    {
      throw Error("the image has 2^32 runs or more; crop it");
    }
    for (int slice = 0; slice < rays.GetSlices(); ++slice)
    {
      m_Starts[slice + 1] = m_Starts[slice] + static_cast<std::uint32_t>(rays.GetSlice(slice).size());
    }
    m_Parents.resize(m_Starts.back());

    // Each thread gets a few slabs, so that one crowded slab does not hold up the rest.
    constexpr std::size_t slabsPerThread = 4;
    const std::size_t     slices = rays.GetSlices();
    const std::size_t     slicesPerSlab = slices / (slabsPerThread * task.GetThreads()) + 1;
    task.ForRanges(slices, slicesPerSlab, [&](std::size_t first, std::size_t last) {
      std::iota(m_Parents.data() + m_Starts[first], m_Parents.data() + m_Starts[last], m_Starts[first]);
      for (std::size_t slice = first; slice < last; ++slice)
      {
        JoinSlice(static_cast<int>(slice), /*withinSlice=*/true, slice > first);
      }
    });
    for (std::size_t seam = slicesPerSlab; seam < slices; seam += slicesPerSlab)
    {
      JoinSlice(static_cast<int>(seam), /*withinSlice=*/false, true);
    }

    // Replace each run's parent by the number of its component. A parent comes before its child, so it has its number
    // already.
    for (std::uint32_t run = 0; run < m_Parents.size(); ++run)
    {
      if (m_Parents[run] == run)
      {
        m_Parents[run] = m_Count++;
      }
      else
      {
        m_Parents[run] = m_Parents[m_Parents[run]];
      }
    }
  }

  /** Returns the number of components. */
  [[nodiscard]] std::uint32_t
  GetCount() const
  {
    return m_Count;
  }

  /** Returns the component of a run, which must be a reference into this slice of the rays. Components are numbered
   * from zero, in the index order of their first runs. */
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
  /** Returns the number of runs that come before this one in the whole grid. */
  [[nodiscard]] std::uint32_t
  IndexOf(const TRun * run, int slice) const
  {
    return m_Starts[slice] + static_cast<std::uint32_t>(run - m_Rays.GetSlice(slice).begin());
  }

  /** Joins the sets of two runs, by Rem's algorithm with splicing. The lowest index of a set is its root. */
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

  /** Joins each run of `ray`, which lies in `slice`, to the runs of a neighbouring ray that it touches. `widening` is 1
   * if runs that meet only diagonally touch, and otherwise 0. */
  void
  JoinRays(Ray<TRun> ray, int slice, int otherRow, int otherSlice, int widening)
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
      while (start < other.size() && other[start].end + widening <= ray[i].begin)
      {
        ++start;
      }
      for (std::uint32_t j = start; j < other.size() && other[j].begin < ray[i].end + widening; ++j)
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

  /** Joins the rays of a slice to their earlier neighbours in the same slice, in the previous slice, or in both. */
  void
  JoinSlice(int slice, bool withinSlice, bool toPreviousSlice)
  {
    for (int row = 0; row < m_Rays.GetRows(); ++row)
    {
      const Ray<TRun> ray = m_Rays(row, slice);
      for (const Neighbour & n : m_Earlier)
      {
        if (!ray.empty() && (n.slice == 0 ? withinSlice : toPreviousSlice))
        {
          JoinRays(ray, slice, row + n.row, slice + n.slice, n.widening);
        }
      }
    }
  }

  const Rays<TRun> & m_Rays;

  /** The neighbours that come before a ray. The later ones find this ray when their own turn comes. */
  std::vector<Neighbour> m_Earlier;

  /** For each slice, the index of its first run. */
  std::vector<std::uint32_t> m_Starts;

  /** For each run, its parent in the union-find forest. Once the constructor has finished, its component. */
  std::vector<std::uint32_t> m_Parents;
  std::uint32_t              m_Count = 0;
};

} // namespace dexel::detail

#endif
