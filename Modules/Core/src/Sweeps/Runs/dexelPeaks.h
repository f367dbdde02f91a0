// The first stage of the run sweep. For each ray, it gathers the runs of the same row in all the slices in reach.
//
// Those runs are visited from the nearest slice outward. Wherever one overlaps a nearer run, only the parts that stick
// out can add to the dilation. So the runs form peaks, like the contour lines of hills, which widen with distance.
#ifndef dexelPeaks_h
#define dexelPeaks_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelRays.h"

namespace dexel::detail
{

/** A finite stand-in for an infinite end. Adding an extent of minus infinity to a true infinity would give NaN. */
constexpr double FarEnd = 1e300;

/** One end of a run, and how far away its slice is. The distance is an index into the kernel's levels across slices. */
struct Seed
{
  double position;
  int    level;
};

/** A stretch of a ray around a local minimum of the distance across slices. Its dilation meets each row in one
 * interval. */
struct Peak
{
  /** The stretch that all of the peak's runs cover together. */
  RealRun hull;

  /** For each side along the ray, the seeds [first, past) that can decide that end of the interval. They are in order
   * of rising level, and each lies further out than the one before it. */
  std::array<Seed *, 2> first;
  std::array<Seed *, 2> past;
};

/** Lists the runs that can matter to other slices. A run is exposed toward one side unless the ray in the next slice on
 * that side covers it. Only exposed runs are visited, so the inside of a solid costs as little as empty space. */
class ExposedRuns
{
public:
  struct Entry
  {
    RealRun run;
    int     slice;
  };

  template <typename T>
  ExposedRuns(const Rays<Run<T>> & rays, const Task & task);

  /** Returns the runs of a row that are exposed toward one side, in order of rising slice. The first and the last entry
   * are sentinels, whose slices are out of every reach. */
  [[nodiscard]] const std::vector<Entry> &
  Get(Side side, int row) const
  {
    return m_Rows[side][row];
  }

private:
  std::array<std::vector<std::vector<Entry>>, 2> m_Rows;
};

/** Finds the peaks of one ray after another. Each thread needs its own. */
class PeakFinder
{
public:
  PeakFinder(const ExposedRuns & exposed, const std::vector<Level> & sliceLevels);

  /** Moves to a row, ready for Find to be called for `slice` or a later one. */
  void
  Seek(int row, int slice);

  /** Returns the peaks of the current row in a slice, in order along the ray. `own` is that ray's own runs. Slices must
   * come in rising order, and the peaks stay valid until the next call. */
  template <typename T>
  Ray<Peak>
  Find(Ray<Run<T>> own, int slice);

private:
  /** Widens the peaks that a run touches, or starts a new peak. Runs must come in order of rising level. */
  void
  Add(const RealRun & run, int level);

  /** Starts a new peak, at index `at`. */
  void
  Insert(std::size_t at, const RealRun & run, int level);

  const ExposedRuns & m_Exposed;

  /** The level of a slice that lies this many slices above, or below. The last entry is for all that are out of reach.
   */
  std::vector<int> m_LevelAbove;
  std::vector<int> m_LevelBelow;

  /** For each side, the first of the row's exposed runs that has not been passed yet. */
  std::array<const ExposedRuns::Entry *, 2> m_Cursors{};
  std::vector<Peak>                         m_Peaks;

  /** The memory for each peak's seeds. It has room for one seed from every slice in reach, on each side. */
  std::vector<std::unique_ptr<Seed[]>> m_Pool;
};

} // namespace dexel::detail

#endif
