// Drives the two stages of the published algorithm.
//
// The first stage (dexelVoronoiSweep.h) moves across slices, and gives each ray the segments of the nearest runs in its
// row. The second (dexelPowerSweep.h) moves across the rows of each slice, and dilates those segments by what is left
// of the radius. Each stage is two half-sweeps, one in each direction.
#include "Sweeps/Diagrams/dexelDiagramSweep.h"

#include "Storage/dexelRayBooleans.h"
#include "Support/dexelIntegerMath.h"
#include "Sweeps/Diagrams/dexelPowerSweep.h"

#include <cmath>

namespace dexel::detail
{
namespace
{
/** The first stage for one row, which the paper calls extrusion.
 *
 * Its whole result has about runs x radius segments, so it is made for a slab of slices at a time. The upward
 * half-sweep simply goes on from slab to slab. The downward one is run once beforehand, and saves a checkpoint of its
 * sweep line at the top of each slab, from which it later resumes. */
template <typename T>
class Extrusion
{
public:
  Extrusion(const Rays<Run<T>> & rays, const Kernel & kernel, int row)
    : m_Rays(rays)
    , m_Kernel(kernel)
    , m_Row(row)
  {}

  /** Runs the downward half-sweep, and saves a checkpoint for each slab of `depth` slices. */
  void
  Prepare(int depth)
  {
    Line line;
    m_Checkpoints.emplace_back();
    for (int slice = m_Rays.GetSlices() - 1; slice >= depth; --slice)
    {
      Step(line, slice);
      if (slice % depth == 0)
      {
        m_Checkpoints.push_back(line);
      }
    }
  }

  /** Fills this row's part of the slab that starts at slice `first`. Slabs must come in rising order. `slab` is
   * transposed: this row is one of its slices, and the slices of the image are its rows. */
  void
  Extrude(int first, Rays<SeedSegment> & slab)
  {
    Line line = std::move(m_Checkpoints.back());
    m_Checkpoints.pop_back();
    const int         depth = slab.GetRows();
    Rays<SeedSegment> downward(depth, 1);
    downward.SetSlice(0, [&](int steps, Line & segments) {
      Step(line, first + depth - 1 - steps);
      segments = line;
    });
    slab.SetSlice(m_Row, [&](int steps, Line & segments) {
      Step(m_Upward, first + steps);
      KeepNearest(m_Upward, downward(depth - 1 - steps, 0), m_Kernel, segments);
    });
  }

private:
  using Line = std::vector<SeedSegment>;

  /** Moves a sweep line on to a neighbouring slice. */
  void
  Step(Line & line, int slice)
  {
    m_Seeds.clear();
    for (const Run<T> & run : m_Rays(m_Row, slice))
    {
      // A run of voxels is the segment between their centres.
      const double end = static_cast<double>(run.end) - std::is_integral_v<T>;
      m_Seeds.push_back({ static_cast<double>(run.begin), end, slice, m_Kernel.Cost(2, 0) });
    }
    m_Spare.swap(line);
    Advance(m_Spare, m_Seeds, slice, m_Kernel, line);
  }

  const Rays<Run<T>> & m_Rays;
  const Kernel &       m_Kernel;
  int                  m_Row;

  /** The downward sweep line as it enters each slab, from the last slab to the first. */
  std::vector<Line> m_Checkpoints;
  Line              m_Upward;

  /** Scratch space for Step. */
  Line m_Seeds;
  Line m_Spare;
};

/** Runs the second stage for one slice, which lies at `place` in the slab, and stores it in `result`. */
template <typename T>
void
DilateSlice(const Rays<SeedSegment> & slab,
            int                       place,
            std::array<PowerSweep, 2> sweeps,
            const Run<T> &            limits,
            int                       slice,
            Rays<Run<T>> &            result)
{
  const int rows = result.GetRows();
  RealRays  downward(rows, 1);
  downward.SetSlice(
    0, [&](int steps, std::vector<RealRun> & runs) { sweeps[Lower].Advance(slab(place, rows - 1 - steps), runs); });

  std::vector<RealRun> upward;
  result.SetSlice(slice, [&](int row, std::vector<Run<T>> & runs) {
    sweeps[Upper].Advance(slab(place, row), upward);
    MergeRays(Ray<RealRun>(upward), downward(rows - 1 - row, 0), [&](RealRun run) {
      if constexpr (std::is_integral_v<T>)
      {
        // These are the voxels whose centres the interval holds.
        run = { std::ceil(run.begin), std::floor(run.end) + 1 };
      }
      Append(runs, Clip(run, limits));
    });
  });
}
} // namespace

template <typename T>
Rays<Run<T>>
SweepDiagrams(const Rays<Run<T>> & rays, const Run<T> & limits, const Kernel & kernel, const Task & task)
{
  const int rows = rays.GetRows();
  const int slices = rays.GetSlices();

  // A slab and the checkpoints together take the least memory at a depth of the square root. A slab is made deeper if
  // it
  // would have too little work to share among the threads.
  constexpr int slicesForThread = 4;
  constexpr int fewestRays = 1024;
  const int     depth = std::max(
    { static_cast<int>(std::sqrt(slices)), slicesForThread * static_cast<int>(task.GetThreads()), fewestRays / rows });
  const int slabs = DivideUp(slices, depth);

  std::vector<Extrusion<T>> extrusions;
  for (int row = 0; row < rows; ++row)
  {
    extrusions.emplace_back(rays, kernel, row);
  }
  task.Aside().For(rows, [&](std::size_t row) { extrusions[row].Prepare(depth); });

  const PowerSweep::Tables down(kernel, Lower, rows, slices);
  const PowerSweep::Tables up(kernel, Upper, rows, slices);
  Rays<Run<T>>             result(rows, slices);
  for (int first = 0; first < slices; first += depth)
  {
    const Task        step = task.Step(first / depth, slabs);
    Rays<SeedSegment> slab(std::min(depth, slices - first), rows);
    step.Aside().For(rows, [&](std::size_t row) { extrusions[row].Extrude(first, slab); });
    step.For(slab.GetRows(), [&](std::size_t place) {
      const int slice = first + static_cast<int>(place);
      DilateSlice(slab, slice - first, { { { kernel, down, slice }, { kernel, up, slice } } }, limits, slice, result);
    });
  }
  return result;
}

template VoxelRays
SweepDiagrams(const VoxelRays &, const VoxelRun &, const Kernel &, const Task &);
template RealRays
SweepDiagrams(const RealRays &, const RealRun &, const Kernel &, const Task &);

} // namespace dexel::detail
