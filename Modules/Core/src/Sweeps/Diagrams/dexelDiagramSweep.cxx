#include "Sweeps/Diagrams/dexelDiagramSweep.h"

#include "Storage/dexelRayBooleans.h"
#include "Sweeps/Diagrams/dexelPowerSweep.h"

#include <cmath>

namespace dexel::detail
{
namespace
{
/** The first stage for one row: each ray's nearest seeds across slices, extruded to it. The whole intermediate has
 * about runs x radius segments, so it is made a slab at a time. The upward half-sweep goes on from slab to slab; the
 * downward one is run once beforehand, and resumes in each slab from the line that it had there. */
template <typename T>
class Extrusion
{
public:
  Extrusion(const Rays<Run<T>> & rays, const Kernel & kernel, int row)
    : m_Rays(rays)
    , m_Kernel(kernel)
    , m_Row(row)
  {}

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

  /** Slabs come in rising order. `slab` is transposed: this row is one of its slices. */
  void
  Extrude(int first, Rays<Segment> & slab)
  {
    Line line = std::move(m_Checkpoints.back());
    m_Checkpoints.pop_back();
    const int     depth = slab.GetRows();
    Rays<Segment> downward(depth, 1);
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
  using Line = std::vector<Segment>;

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
  std::vector<Line>    m_Checkpoints; // from the last slab to the first
  Line                 m_Upward, m_Seeds, m_Spare;
};

/** The second stage for one slice, which is at `place` in the slab. */
template <typename T>
void
DilateSlice(const Rays<Segment> &     slab,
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
      run = std::is_integral_v<T> ? RealRun{ std::ceil(run.begin), std::floor(run.end) + 1 } : run;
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

  // A slab and the checkpoints take the least memory together at the square root.
  const int depth =
    std::max({ static_cast<int>(std::sqrt(slices)), 4 * static_cast<int>(task.GetThreads()), 1024 / rows });
  const int slabs = (slices + depth - 1) / depth;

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
    const Task    step = task.Step(first / depth, slabs);
    Rays<Segment> slab(std::min(depth, slices - first), rows);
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
