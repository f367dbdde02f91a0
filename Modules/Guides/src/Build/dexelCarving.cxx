// Constructive solid geometry on dexels.
#include "Build/dexelCarving.h"

namespace dexel::detail
{
namespace
{
/** Fills the rays along one axis, with scratch space that is kept from ray to ray. */
class RayCarver
{
public:
  RayCarver(const SolidData & solid, const std::vector<CarvingStep> & steps, int axis)
    : m_Solid(solid)
    , m_Steps(steps)
    , m_Axis(axis)
  {}

  void
  operator()(int row, int slice, std::vector<RealRun> & runs)
  {
    const double pitch = m_Solid.grid.spacing[0];
    Vector       start = m_Solid.grid.origin;
    start[RowAxis(m_Axis)] += row * pitch;
    start[SliceAxis(m_Axis)] += slice * pitch;

    const Ray<RealRun> first = m_Solid.rays[m_Axis](row, slice);
    runs.assign(first.begin(), first.end());
    for (const auto & [operation, operand] : m_Steps)
    {
      if (runs.empty() && operation != Boolean::Union)
      {
        continue;
      }
      Ray<RealRun> other;
      if (const auto * solid = std::get_if<const SolidData *>(&operand))
      {
        other = (*solid)->rays[m_Axis](row, slice);
      }
      else if (const auto run = std::get<Trimmed>(operand).Clip(start, m_Axis))
      {
        m_Run = { run->begin / pitch, run->end / pitch };
        other = { &m_Run, &m_Run + 1 };
      }
      if (!other.empty() || operation == Boolean::Intersection)
      {
        m_Scratch.clear();
        Combine(Ray<RealRun>(runs), other, operation, m_Scratch);
        runs.swap(m_Scratch);
      }
    }
    RemoveSlivers(runs);
  }

private:
  const SolidData &                m_Solid;
  const std::vector<CarvingStep> & m_Steps;
  int                              m_Axis;
  RealRun                          m_Run{};
  std::vector<RealRun>             m_Scratch;
};
} // namespace

SolidData
Carve(const SolidData & solid, const std::vector<CarvingStep> & steps, const Task & task)
{
  SolidData carved{ solid.grid, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    const RealRays & like = solid.rays[axis];
    carved.rays[axis] = RealRays::Generate(
      like.GetRows(), like.GetSlices(), task.Part(axis / 3.0, (axis + 1) / 3.0), RayCarver(solid, steps, axis));
  }
  return carved;
}

SolidData
EmptySolid(const Grid & grid)
{
  SolidData solid{ grid, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    solid.rays[axis] =
      RealRays(static_cast<int>(grid.box.size[RowAxis(axis)]), static_cast<int>(grid.box.size[SliceAxis(axis)]));
  }
  return solid;
}

bool
Holds(const SolidData & solid, const Vector & point)
{
  const Vector       at = (1 / solid.grid.spacing[0]) * (point - solid.grid.origin);
  const Ray<RealRun> ray = solid.rays[0].At(std::llround(at[1]), std::llround(at[2]));
  return std::any_of(
    ray.begin(), ray.end(), [&](const RealRun & run) { return run.begin <= at[0] && at[0] <= run.end; });
}

} // namespace dexel::detail
