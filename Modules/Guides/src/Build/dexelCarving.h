// Booleans of a solid with convex shapes and with other solids, ray by ray. All solids here lie on one lattice, whose
// axes are those of the coordinates and whose box starts at index zero.
#ifndef dexelCarving_h
#define dexelCarving_h

#include "Build/dexelConvex.h"
#include "Solids/dexelSolidData.h"

#include <variant>

namespace dexel::detail
{

/** A boolean with a shape, or with a solid that must outlive the step. */
using CarvingStep = std::pair<Boolean, std::variant<Trimmed, const SolidData *>>;

/** Appends one step for each shape. */
void
AddSteps(std::vector<CarvingStep> & steps, Boolean operation, const std::vector<Convex> & shapes);

/** Takes single rays of a solid through all the steps. The solid and the steps must outlive it. It keeps scratch space
 * from ray to ray, so each thread needs its own copy. */
class RayCarver
{
public:
  RayCarver(const SolidData & solid, const std::vector<CarvingStep> & steps, int axis)
    : m_Solid(solid)
    , m_Steps(steps)
    , m_Axis(axis)
  {}

  /** Sets `runs` to what is left of one ray along the axis. */
  void
  operator()(int row, int slice, std::vector<RealRun> & runs);

private:
  const SolidData &                m_Solid;
  const std::vector<CarvingStep> & m_Steps;
  int                              m_Axis;
  std::vector<RealRun>             m_Scratch;
};

/** Returns the solid after all the steps. No solid is stored between them. The result has no exact surfaces. */
SolidData
Carve(const SolidData & solid, const std::vector<CarvingStep> & steps, const Task & task);

SolidData
EmptySolid(const Grid & grid);

inline bool
IsEmpty(const SolidData & solid)
{
  return solid.rays[0].CountRuns() == 0;
}

/** Returns the lattice of every `stride`th node of a grid each way, with a node to spare beyond its far sides. */
Grid
Coarsened(const Grid & grid, int stride);

/** Whether a point lies in the solid, going by the nearest ray along axis 0. */
bool
Holds(const SolidData & solid, const Vector & point);

} // namespace dexel::detail

#endif
