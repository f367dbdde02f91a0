#include "Solids/dexelSolidData.h"
#include "Sweeps/dexelSweep.h"

#include <cmath>

namespace dexel
{
namespace detail
{
namespace
{

constexpr double Infinity = std::numeric_limits<double>::infinity();

/** In the order of a sweep along `axis`. */
Vector
AlongRays(const Vector & values, int axis)
{
  return { values[axis], values[RowAxis(axis)], values[SliceAxis(axis)] };
}

Radii
Ball(double radius)
{
  return { { radius, radius, radius }, { radius, radius, radius } };
}

bool
IsBall(const Radii & radii)
{
  const Radii ball = Ball(radii.lower[0]);
  return radii.lower == ball.lower && radii.upper == ball.upper;
}

RealRays
Sweep(const RealRays & rays, const Grid & grid, int axis, const Radii & radii, Method method, const Task & task)
{
  const Radii turned{ AlongRays(radii.lower, axis), AlongRays(radii.upper, axis) };
  return Dilate(rays, Kernel::ForReals(turned, AlongRays(grid.spacing, axis)), method, task);
}

/** `sign` is negative if the rays are the complement's. */
void
Finish(SolidData & grown, const Radii & radii, double sign, const Refiner & refine, const Task & task)
{
  if (refine && IsBall(radii))
  {
    refine(grown, sign * radii.lower[0], task);
  }
  else
  {
    Reconcile(grown, Ends::Interpolated, task);
  }
}

RealRays
Background(const RealRays & rays, int axis, const Field & field, const Task & task)
{
  const Vector  lower = field ? AlongRays((*field)[0], axis) : Vector{ -Infinity, -Infinity, -Infinity };
  const Vector  upper = field ? AlongRays((*field)[1], axis) : Vector{ Infinity, Infinity, Infinity };
  const RealRun seen{ lower[0], upper[0] };
  return RealRays::Generate(
    rays.GetRows(), rays.GetSlices(), task, [&](int row, int slice, std::vector<RealRun> & runs) {
      if (row >= lower[1] && row <= upper[1] && slice >= lower[2] && slice <= upper[2])
      {
        Combine(Ray<RealRun>(&seen, &seen + 1), rays(row, slice), Boolean::Difference, runs);
      }
    });
}

bool
IsPoint(const Radii & radii)
{
  return IsBall(radii) && radii.lower[0] == 0;
}

} // namespace

SolidData
Dilate(const SolidData & solid, const Radii & radii, Method method, const Task & task)
{
  if (IsPoint(radii))
  {
    return solid;
  }
  SolidData grown{ solid.grid, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    grown.rays[axis] =
      Sweep(solid.rays[axis], solid.grid, axis, radii, method, task.Part(0.2 * axis, 0.2 * (axis + 1)));
  }
  Finish(grown, radii, 1, solid.refine, task.Part(0.6, 1));
  return grown;
}

SolidData
Erode(const SolidData & solid, const Radii & radii, Method method, const Task & task, const Field & field)
{
  if (IsPoint(radii))
  {
    return solid;
  }
  // A margin takes its length off its own side, so the background on that side must reach the opposite way.
  const Radii reflected{ radii.upper, radii.lower };
  SolidData   grown{ solid.grid, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    const Task     part = task.Part(0.2 * axis, 0.2 * (axis + 1));
    const RealRays background = Background(solid.rays[axis], axis, field, part.Part(0, 0.1));
    grown.rays[axis] = Sweep(background, solid.grid, axis, reflected, method, part.Part(0.1, 1));
  }
  Finish(grown, radii, -1, solid.refine, task.Part(0.6, 0.95));
  return Combine(solid, grown, Boolean::Difference, task.Part(0.95, 1));
}

Radii
Growth(const Morphology & morphology, const Grid & grid)
{
  switch (morphology.operation)
  {
    case Operation::Dilate:
    case Operation::Close:
      return morphology.shape.Resolve(grid);
    case Operation::Shell:
      return Ball(std::max(morphology.to, 0.0));
    default:
      return {};
  }
}

SolidData
ApplyWithin(const SolidData & solid, const Morphology & morphology, const Task & task, const Field & field)
{
  const Method method = morphology.method;
  const Task   first = task.Part(0, 0.48);
  const Task   second = task.Part(0.48, 0.96);
  const Task   last = task.Part(0.96, 1);
  if (morphology.operation == Operation::Shell)
  {
    const auto offset = [&](double by, const Task & part) {
      return by < 0 ? Erode(solid, Ball(-by), method, part, field) : Dilate(solid, Ball(by), method, part);
    };
    const SolidData outer = offset(morphology.to, first);
    return Combine(outer, offset(morphology.from, second), Boolean::Difference, last);
  }

  const Radii radii = morphology.shape.Resolve(solid.grid, task.ToContext());
  switch (morphology.operation)
  {
    case Operation::Dilate:
      return Dilate(solid, radii, method, task);
    case Operation::Erode:
      return Erode(solid, radii, method, task, field);

    // Sampling, or the edge of the field of view, must not let an opening add or a closing remove.
    case Operation::Open:
      return Combine(
        solid, Dilate(Erode(solid, radii, method, first, field), radii, method, second), Boolean::Intersection, last);
    default:
      return Combine(solid, Erode(Dilate(solid, radii, method, first), radii, method, second), Boolean::Union, last);
  }
}

void
RequireNoVoxelOptions(const Morphology & morphology)
{
  if (!morphology.labels.empty() || morphology.overwrite || morphology.mask)
  {
    throw Error("a mesh is one solid, with no voxels to choose by label, overwrite or mask; leave those options out, "
                "or convert it to a label image first");
  }
}

} // namespace detail

Solid
Apply(const Solid & input, const Morphology & morphology, const Context & context)
{
  RequireValid(morphology);
  detail::RequireNoVoxelOptions(morphology);
  const Grid & grid = input.GetGrid();
  if (CountVoxels(grid.box) == 0)
  {
    return input;
  }

  const Radii growth = detail::Growth(morphology, grid);
  Vector      extent = detail::ExtentOf(grid.box, grid.spacing);
  for (int axis = 0; axis < 3; ++axis)
  {
    extent[axis] += growth.lower[axis] + growth.upper[axis];
  }
  detail::RequireLatticeFits(extent, grid.spacing[0]);

  Box box = grid.box;
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto steps = [&](double length) { return static_cast<std::int64_t>(std::ceil(length / grid.spacing[axis])); };
    box.start[axis] -= steps(growth.lower[axis]);
    box.size[axis] += steps(growth.lower[axis]) + steps(growth.upper[axis]);
  }
  const detail::Task task(context);
  detail::SolidData  roomy = Reframe(detail::SolidData::Of(input), box, task.Part(0, 0.05));
  roomy.refine = detail::SolidData::Of(input).refine;
  return detail::SolidData::Wrap(ApplyWithin(roomy, morphology, task.Part(0.05, 1)));
}

} // namespace dexel
