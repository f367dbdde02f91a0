// Tells whether a straight line passes clear of a barrier of voxels.
#ifndef dexelLineOfSight_h
#define dexelLineOfSight_h

#include "Distances/dexelDistanceSweep.h"

#include <optional>

namespace dexel::detail
{

/** A barrier of voxels. Each is a cube whose exposed edges are bevelled to the middle of its faces, as on a surface
 * from marching cubes. Whole cubes would make a curved barrier seem larger than it is. Where two voxels of the barrier
 * share only an edge or a corner, there is no way between them.
 *
 * Points are continuous indices, with the centre of each voxel at whole numbers. */
class LineOfSight
{
public:
  /** Takes the barrier's voxels, which must outlive this object. It needs four bytes for each voxel of their box. */
  LineOfSight(const Bits & barrier, const Task & task);

  /** Returns the first voxel of the barrier that blocks the segment between two points, or nullopt if it passes clear.
   * In that case a chain of free voxels that share faces joins its ends. Each point must lie inside a free voxel of the
   * box, and not on that voxel's faces. */
  [[nodiscard]] std::optional<Index>
  FindBlocker(const Vector & from, const Vector & to) const;

  /** Returns whether a voxel of the box is in the barrier. */
  [[nodiscard]] bool
  IsBarrier(const Index & voxel) const
  {
    const auto x = static_cast<std::uint64_t>(voxel[0]);
    return (m_Barrier.Row(voxel[1], voxel[2])[x / WordBits] >> (x % WordBits) & 1) != 0;
  }

private:
  [[nodiscard]] float
  GetSquaredClearance(const Index & voxel) const
  {
    return m_Clearance.rows(voxel[1], voxel[2])[voxel[0]];
  }

  const Bits & m_Barrier;

  /** Each voxel's squared distance from the barrier, with every step counted as 1. */
  FloatImage m_Clearance;
};

} // namespace dexel::detail

#endif
