// The run sweep's first stage: the seeds that are nearest to each ray across slices.
#ifndef dexelPeaks_h
#define dexelPeaks_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelRays.h"

namespace dexel::detail
{

/** Stands in for an infinite end, so that adding an infinite extent to it is defined. */
constexpr double FarEnd = 1e300;

/** An end of a run, and the level of the slice that it lies in, seen from the slice being swept. */
struct Seed
{
  double position;
  int    level;
};

/** A stretch of a ray around a local minimum of the distance across slices. Its dilation meets each row in one
 * interval, whose ends come from the seeds on each side. Those are in order of rising level, each further out than the
 * last. */
struct Peak
{
  RealRun               hull;
  std::array<Seed *, 2> first; // [side]
  std::array<Seed *, 2> past;
};

/** The runs that matter to the slices on one side of them: for each row, those that the ray next to them on that side
 * does not cover. Only these are visited, so the inside of a solid costs as little as empty space. */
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

  /** Those exposed toward a side, by rising slice, between two sentinels. */
  [[nodiscard]] const std::vector<Entry> &
  Get(Side side, int row) const
  {
    return m_Rows[side][row];
  }

private:
  std::array<std::vector<std::vector<Entry>>, 2> m_Rows;
};

/** The first stage of the run sweep: the half-sweeps across slices, as seen from one ray. */
class PeakFinder
{
public:
  PeakFinder(const ExposedRuns & exposed, const std::vector<Level> & sliceLevels);

  /** Moves to a row, from this slice on. */
  void
  Seek(int row, int slice);

  /** Slices come in rising order. Peaks are in order along the ray, and last until the next call. */
  template <typename T>
  Ray<Peak>
  Find(Ray<Run<T>> own, int slice);

private:
  void
  Add(const RealRun & run, int level);
  void
  Insert(std::size_t at, const RealRun & run, int level);

  const ExposedRuns & m_Exposed;
  std::vector<int>    m_LevelAbove; // [slices up to the source]
  std::vector<int>    m_LevelBelow;

  std::array<const ExposedRuns::Entry *, 2> m_Cursors{}; // [side]
  std::vector<Peak>                         m_Peaks;
  std::vector<std::unique_ptr<Seed[]>>      m_Pool; // [peak]: room for a seed from every slice, on each side
};

} // namespace dexel::detail

#endif
