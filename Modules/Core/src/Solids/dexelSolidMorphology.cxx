// The five operations on solids. Every one is built from a single dilation, which sweeps the rays of each direction and
// then reconciles the three. An erosion removes the dilation of the background.
#include "Solids/dexelCrumbs.h"
#include "Sweeps/dexelSweep.h"

#include <cmath>

namespace dexel
{
namespace detail
{
namespace
{

constexpr double Infinity = std::numeric_limits<double>::infinity();

/** Reorders one value for each axis into the order of a sweep along `axis`: along the rays, across rows, across
 * slices. */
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

/** Carries out an offset by the solid's own Grower if it has one, and otherwise from its rays alone. */
SolidData
Grow(const SolidData & solid, const Offset & offset, const Task & task)
{
  if (solid.grow != nullptr)
  {
    return solid.grow(solid, offset, task);
  }
  SolidData grown = Sweep(offset.seeds, offset.radii, offset.method, task.Part(0, 0.6));
  Reconcile(grown, Ends::Interpolated, task.Part(0.6, 1));
  return grown;
}

/** Returns the complement of the rays along `axis`, within the field of view if there is one. */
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

/** Returns whether all six radii are zero. */
bool
IsPoint(const Radii & radii)
{
  return IsBall(radii) && radii.lower[0] == 0;
}

} // namespace

bool
IsBall(const Radii & radii)
{
  const Radii ball = Ball(radii.lower[0]);
  return radii.lower == ball.lower && radii.upper == ball.upper;
}

double
LeastRadius(const Radii & radii)
{
  const auto & [lower, upper] = radii;
  return std::min({ lower[0], lower[1], lower[2], upper[0], upper[1], upper[2] });
}

SolidData
Sweep(const SolidData & seeds, const Radii & radii, Method method, const Task & task)
{
  SolidData grown{ seeds.grid, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    const Radii  turned{ AlongRays(radii.lower, axis), AlongRays(radii.upper, axis) };
    const Kernel kernel = Kernel::ForReals(turned, AlongRays(seeds.grid.spacing, axis));
    grown.rays[axis] = Dilate(seeds.rays[axis], kernel, method, task.Part(axis / 3.0, (axis + 1) / 3.0));
  }
  return grown;
}

SolidData
Dilate(const SolidData & solid, const Radii & radii, Method method, const Task & task)
{
  return IsPoint(radii) ? solid : Grow(solid, { solid, radii, false, method }, task);
}

SolidData
Erode(const SolidData & solid, const Radii & radii, Method method, const Task & task, const Field & field)
{
  if (IsPoint(radii))
  {
    return solid;
  }
  SolidData background{ solid.grid, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    background.rays[axis] = Background(solid.rays[axis], axis, field, task.Part(0.02 * axis, 0.02 * (axis + 1)));
  }
  // A margin takes its length off its own side, so the background on that side must reach the opposite way.
  const SolidData grown =
    Grow(solid, { background, { radii.upper, radii.lower }, true, method }, task.Part(0.06, 0.95));
  SolidData eroded = Combine(solid, grown, Boolean::Difference, task.Part(0.95, 1));

  // If every part of the old surface has been eroded away, only the new surfaces bound the result.
  if (!field && LeastRadius(radii) > 0)
  {
    eroded.surfaces = grown.surfaces;
  }
  return eroded;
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
    SolidData       shell = Combine(outer, offset(morphology.from, second), Boolean::Difference, last);

    // Where a part is barely two walls thick, erosion leaves pockets that no printer could empty. Those smaller than a
    // cube of the wall's thickness count as stray.
    const double strayVolume = morphology.from < 0 ? std::pow(morphology.to - morphology.from, 3) : 0;
    DropCrumbs(shell, strayVolume, last.Aside());
    return shell;
  }

  const Radii radii = morphology.shape.Resolve(solid.grid, task.ToContext());
  switch (morphology.operation)
  {
    case Operation::Dilate:
      return Dilate(solid, radii, method, task);
    case Operation::Erode:
      return Erode(solid, radii, method, task, field);

    // An opening never adds and a closing never removes. The last boolean keeps that true in spite of sampling, and at
    // the edge of the field of view.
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

  // The limit is checked in millimetres first, since a huge radius would overflow a number of steps.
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
  const detail::Task      task(context);
  const detail::SolidData roomy = Reframe(detail::SolidData::Of(input), box, task.Part(0, 0.05));
  return detail::SolidData::Wrap(ApplyWithin(roomy, morphology, task.Part(0.05, 1)));
}

} // namespace dexel
