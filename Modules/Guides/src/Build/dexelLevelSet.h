#ifndef dexelLevelSet_h
#define dexelLevelSet_h

#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** Signed distances to a smooth surface at the nodes of a coarse lattice, negative inside. Axis 0 is the fastest. */
struct LevelSet
{
  /** All outside. */
  LevelSet(const Vector & firstNode, const Index & nodes, double pitch)
    : origin(firstNode)
    , size(nodes)
    , step(pitch)
    , values(size[0] * size[1] * size[2], Encode(1))
  {}

  /** From a distance in steps. Only those near the surface matter. */
  static std::int16_t
  Encode(float steps)
  {
    return static_cast<std::int16_t>(4096 * std::min(std::max(steps, -7.0F), 7.0F));
  }

  [[nodiscard]] std::int64_t
  GetStride(int axis) const
  {
    return axis == 0 ? 1 : size[0] * (axis == 1 ? 1 : size[1]);
  }

  Vector                    origin;
  Index                     size;
  double                    step;
  std::vector<std::int16_t> values;
};

/** The inside, on a grid that lies along the coordinate axes and starts at index zero. */
SolidData
CastLevelSet(const LevelSet & field, const Grid & grid, const Task & task);

} // namespace dexel::detail

#endif
