#include "dexelMaskMorphology.h"

#include "dexelRowSweep.h"
#include "dexelSweep.h"

namespace dexel::detail
{

Bits
Dilate(const Bits & mask, const Kernel & kernel, Method method, const Task & task)
{
  const Index & size = mask.GetSize();
  if (CountVoxels(Box{ {}, size }) == 0 || kernel.Reach(0, Lower, 0) < 0)
  {
    return Bits(size);
  }
  if (method == Method::Auto)
  {
    if (auto swept = SweepRows(mask, kernel, task))
    {
      return std::move(*swept);
    }
  }
  const VoxelRays rays = ToRays(mask, task.Part(0, 0.05));
  return ToBits(
    Dilate(rays, static_cast<int>(size[0]), kernel, method, task.Part(0.05, 0.95)), size, task.Part(0.95, 1));
}

Bits
Erode(const Bits & mask, const Kernel & kernel, Method method, const Task & task)
{
  Bits background(mask.GetSize());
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
