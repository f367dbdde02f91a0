// The stretches at each end of a segment that are far from the barrier are passed in long strides. The rest is followed
// from voxel to voxel, as in Amanatides and Woo, "A Fast Voxel Traversal Algorithm for Ray Tracing".
#include "Distances/dexelLineOfSight.h"

#include "Support/dexelVectorMath.h"

namespace dexel::detail
{
namespace
{
/** Returns the voxel that holds a point of the box. Adding a half makes every index positive, so truncation rounds. */
Index
VoxelOf(const Vector & point)
{
  const Vector shifted = point + Vector{ 0.5, 0.5, 0.5 };
  return { static_cast<std::int64_t>(shifted[0]),
           static_cast<std::int64_t>(shifted[1]),
           static_cast<std::int64_t>(shifted[2]) };
}
} // namespace

LineOfSight::LineOfSight(const Bits & barrier, const Task & task)
  : m_Barrier(barrier)
  , m_Clearance(barrier.GetSize())
{
  SweepDistances(barrier, StepLengths(Grid{}), DistanceForm::Squared, m_Clearance.rows, task);
}

std::optional<Index>
LineOfSight::FindBlocker(const Vector & from, const Vector & to) const
{
  const Index  last = VoxelOf(to);
  const Vector along = to - from;

  // Around each point is a ball that is clear. Its radius is the voxel's clearance, less half a voxel's diagonal for
  // the point itself and half for the barrier. A stride that is shorter than `leastStride` saves no time.
  constexpr double diagonal = 1.7321;
  constexpr double leastStride = 1.5;
  const double     length = Norm(along);
  const auto       clearAround = [&](const Index & at) { return std::sqrt(GetSquaredClearance(at)) - diagonal; };
  const double     end = length - std::max(clearAround(last), 0.0);
  Index            voxel = VoxelOf(from);
  double           passed = 0;
  while (true)
  {
    const double stride = clearAround(voxel);
    if (passed + std::max(stride, 0.0) >= end)
    {
      return std::nullopt;
    }
    if (stride < leastStride)
    {
      break;
    }
    passed += stride;
    voxel = VoxelOf(from + (passed / length) * along);
  }
  const double endShare = end / length;

  // For each axis: the direction, the share of the segment at which it next crosses a face, and the share between
  // faces.
  constexpr double never = std::numeric_limits<double>::infinity();
  Index            step{};
  Vector           next{ never, never, never };
  Vector           between{};
  for (int axis = 0; axis < 3; ++axis)
  {
    if (voxel[axis] != last[axis])
    {
      step[axis] = last[axis] > voxel[axis] ? 1 : -1;
      between[axis] = 1 / std::abs(along[axis]);
      const double face = static_cast<double>(voxel[axis]) + 0.5 * static_cast<double>(step[axis]);
      next[axis] = std::abs(face - from[axis]) * between[axis];
    }
  }

  // This moves on to the next voxel along an axis, unless that is in the barrier.
  const auto tryCrossing = [&](int axis) {
    Index ahead = voxel;
    ahead[axis] += step[axis];
    if (IsBarrier(ahead))
    {
      return false;
    }
    voxel = ahead;
    next[axis] += between[axis];
    return true;
  };
  while (true)
  {
    const auto axis = static_cast<int>(std::min_element(next.begin(), next.end()) - next.begin());
    if (next[axis] >= endShare)
    {
      return std::nullopt;
    }

    // A segment that enters a voxel of the barrier may leave it again across another axis, within the bevel of that
    // edge. It then passes if the other way round the edge is free.
    const auto tryRoundEdge = [&](int other) {
      constexpr double bevel = 0.5;
      const double     inside = (next[other] - next[axis]) * std::max(std::abs(along[axis]), std::abs(along[other]));
      return next[other] < 1 && inside <= bevel && tryCrossing(other);
    };
    if (!tryCrossing(axis) && !tryRoundEdge((axis + 1) % 3) && !tryRoundEdge((axis + 2) % 3))
    {
      voxel[axis] += step[axis];
      return voxel;
    }
  }
}

} // namespace dexel::detail
