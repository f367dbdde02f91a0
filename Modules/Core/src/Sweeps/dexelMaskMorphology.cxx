#include "Sweeps/dexelMaskMorphology.h"

#include "Sweeps/Bits/dexelBitSweep.h"
#include "Sweeps/dexelSweep.h"

namespace dexel::detail
{
namespace
{
/** Both costs are rough numbers of cycles, fitted to the benchmark's sweeps. */
bool
AreBitsFaster(const Bits & mask, const Kernel & kernel)
{
  const Index & size = mask.GetSize();
  Vector        reach;
  for (int axis = 0; axis < 3; ++axis)
  {
    reach[axis] = kernel.Reach(axis, kernel.GetLongerSide(axis), size[axis] - 1) + 1;
  }
  const double eachWord = reach[1] * std::min(reach[0], reach[2]) / 4 + 2 * (reach[0] + reach[2]);
  const double eachRun = 400 + reach[2] * (125 + reach[1] / 10);

  // What it costs to find the runs and to draw them again.
  constexpr double conversion = 40;
  const auto       words = static_cast<double>(mask.GetWordsInRow() * size[1] * size[2]);
  return eachWord <= conversion || words * (eachWord - conversion) <= EstimateRuns(mask) * eachRun;
}
} // namespace

Bits
Dilate(const Bits & mask, const Kernel & kernel, Method method, const Task & task)
{
  const Index & size = mask.GetSize();
  if (CountVoxels(Box{ {}, size }) == 0 || kernel.Reach(0, Lower, 0) < 0)
  {
    return Bits(size);
  }
  if (method == Method::Auto && AreBitsFaster(mask, kernel))
  {
    return SweepBits(mask, kernel, task);
  }
  const VoxelRays rays = ToRays(mask, task.Part(0, 0.05));
  return ToBits(
    Dilate(rays, static_cast<int>(size[0]), kernel, method, task.Part(0.05, 0.95)), size, task.Part(0.95, 1));
}

Bits
Erode(const Bits & mask, const Kernel & kernel, Method method, const Task & task)
{
  Bits background(mask.GetSize(), Buffer::Unknown);
  Complement(mask, background, task.Part(0, 0.05));
  Bits result = Dilate(background, kernel.Reflected(), method, task.Part(0.05, 0.95));
  Complement(result, result, task.Part(0.95, 1));
  return result;
}

void
ClearBorder(Bits & mask, const Kernel & kernel, const Task & task)
{
  const Index & size = mask.GetSize();
  Box           inner;
  for (int axis = 0; axis < 3; ++axis)
  {
    inner.start[axis] = kernel.Reach(axis, Lower, size[axis]);
    inner.size[axis] =
      std::max<std::int64_t>(size[axis] - inner.start[axis] - kernel.Reach(axis, Upper, size[axis]), 0);
  }
  const Box whole{ { -inner.start[0], -inner.start[1], -inner.start[2] }, size };
  mask = Reframe(Reframe(mask, inner, task.Part(0, 0.5)), whole, task.Part(0.5, 1));
}

Box
Grow(const Box & box, const Kernel & kernel)
{
  Box grown = box;
  for (int axis = 0; axis < 3 && CountVoxels(box) > 0; ++axis)
  {
    const int lower = kernel.Reach(axis, Lower, MaximumAxisLength);
    grown.start[axis] -= lower;
    grown.size[axis] += lower + kernel.Reach(axis, Upper, MaximumAxisLength);
  }
  return grown;
}

} // namespace dexel::detail
