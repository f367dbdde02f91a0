// A smooth solid as signed distances on a coarse lattice, from which fine rays can be cast.
#ifndef dexelLevelSet_h
#define dexelLevelSet_h

#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** The distances are negative inside. Axis 0 is the fastest in memory. */
struct LevelSet
{
  /** Makes a lattice with this many nodes along each axis, all of which are outside. */
  LevelSet(const Vector & firstNode, const Index & nodes, double pitch)
    : origin(firstNode)
    , size(nodes)
    , step(pitch)
    , values(size[0] * size[1] * size[2], Encode(1))
  {}

  /** Returns a distance in steps as a value of the field. Only those near the surface matter, so far ones
   * are clamped. */
  static std::int16_t
  Encode(float steps)
  {
    constexpr float valueOfStep = 4096;
    constexpr float farthest = 7;
    return static_cast<std::int16_t>(valueOfStep * std::min(std::max(steps, -farthest), farthest));
  }

  /** Returns how far apart in `values` two nodes are that are neighbours along an axis. */
  [[nodiscard]] std::int64_t
  GetStride(int axis) const
  {
    const Index strides{ 1, size[0], size[0] * size[1] };
    return strides[axis];
  }

  Vector                    origin;
  Index                     size;
  double                    step;
  std::vector<std::int16_t> values;
};

/** Returns the inside as rays, on a grid that lies along the coordinate axes and starts at index zero. */
SolidData
CastLevelSet(const LevelSet & field, const Grid & grid, const Task & task);

} // namespace dexel::detail

#endif
