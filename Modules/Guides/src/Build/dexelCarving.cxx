// Constructive solid geometry on dexels. A ray meets a convex shape in one interval, which is found in closed form, so
// each step is a boolean of two short lists of intervals.
#include "Build/dexelCarving.h"

namespace dexel::detail
{

void
AddSteps(std::vector<CarvingStep> & steps, Boolean operation, const std::vector<Convex> & shapes)
{
  for (const Convex & shape : shapes)
  {
    steps.emplace_back(operation, Trimmed{ shape });
  }
}

void
RayCarver::operator()(int row, int slice, std::vector<RealRun> & runs)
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
    RealRun      inShape{};
    Ray<RealRun> other;
    if (const auto * solid = std::get_if<const SolidData *>(&operand))
    {
      other = (*solid)->rays[m_Axis](row, slice);
    }
    else if (const auto millimetres = std::get<Trimmed>(operand).Clip(start, m_Axis))
    {
      inShape = { millimetres->begin / pitch, millimetres->end / pitch };
      other = { &inShape, &inShape + 1 };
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

SolidData
Carve(const SolidData & solid, const std::vector<CarvingStep> & steps, const Task & task)
{
  SolidData carved{ solid.grid, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    const RealRays & rays = solid.rays[axis];
    carved.rays[axis] =
      RealRays::Generate(rays.GetRows(), rays.GetSlices(), task.Step(axis, 3), RayCarver(solid, steps, axis));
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

Grid
Coarsened(const Grid & grid, int stride)
{
  Grid coarse = grid;
  for (int axis = 0; axis < 3; ++axis)
  {
    coarse.spacing[axis] *= stride;
    coarse.box.size[axis] = grid.box.size[axis] / stride + 2;
  }
  return coarse;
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
