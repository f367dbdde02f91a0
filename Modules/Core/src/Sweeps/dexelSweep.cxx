// Chooses between the run sweep and the diagram sweep, and deals with the inputs that neither needs to see.
#include "Sweeps/dexelSweep.h"

#include "Sweeps/Diagrams/dexelDiagramSweep.h"
#include "Sweeps/Runs/dexelRunSweep.h"

namespace dexel::detail
{
namespace
{
/** Returns the same rays with rows and slices swapped. */
template <typename TRun>
Rays<TRun>
Transpose(const Rays<TRun> & rays, const Task & task)
{
  return Rays<TRun>::Generate(
    rays.GetSlices(), rays.GetRows(), task, [&](int row, int slice, std::vector<TRun> & runs) {
      runs.assign(rays(slice, row).begin(), rays(slice, row).end());
    });
}

template <typename T>
Rays<Run<T>>
Sweep(const Rays<Run<T>> & rays, const Run<T> & limits, const Kernel & kernel, Method method, const Task & task)
{
  if (rays.CountRuns() == 0 || kernel.Reach(0, Lower, 0) < 0)
  {
    return { rays.GetRows(), rays.GetSlices() };
  }

  // The sweeps share slices among threads, so a single slice is swept as many slices of one row.
  if (rays.GetSlices() == 1 && rays.GetRows() > 1)
  {
    const auto swept = Sweep(Transpose(rays, task.Aside()), limits, kernel.Transposed(), method, task);
    return Transpose(swept, task.Aside());
  }
  return method == Method::PowerDiagram ? SweepDiagrams(rays, limits, kernel, task)
                                        : SweepRuns(rays, limits, kernel, task);
}
} // namespace

RealRays
Dilate(const RealRays & rays, const Kernel & kernel, Method method, const Task & task)
{
  constexpr double infinity = std::numeric_limits<double>::infinity();
  return Sweep(rays, { -infinity, infinity }, kernel, method, task);
}

VoxelRays
Dilate(const VoxelRays & rays, int length, const Kernel & kernel, Method method, const Task & task)
{
  return Sweep(rays, { 0, length }, kernel, method, task);
}

} // namespace dexel::detail
