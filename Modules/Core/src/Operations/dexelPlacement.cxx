// Brings an image onto another grid of the same lattice, voxel for voxel, without resampling.
#include "dexelPlacement.h"

#include "Storage/dexelLabelData.h"
#include "Storage/dexelRayBooleans.h"
#include "Support/dexelVectorMath.h"

namespace dexel::detail
{
namespace
{

/** Swaps the ray axis with `axis`. The other of the two remaining axes becomes the slices. */
LabelRays
Transpose(const LabelData & labels, int axis, const Task & task)
{
  const Index & size = labels.grid.box.size;
  const auto    length = static_cast<std::int32_t>(size[axis]);
  LabelRays     result(static_cast<int>(size[0]), static_cast<int>(size[3 - axis]));
  task.For(result.GetSlices(), [&](std::size_t index) {
    const auto                         plane = static_cast<int>(index);
    std::vector<std::vector<LabelRun>> columns(size[0]);
    std::vector<LabelRun>              before;
    RayReader                          read(labels);
    // A column's run starts or ends only where two neighbouring rays differ.
    for (std::int32_t at = 0; at < length; ++at)
    {
      const Ray<LabelRun> ray = axis == 1 ? read(at, plane) : read(plane, at);
      Overlay(Ray<LabelRun>(before), ray, [&](int begin, int end, const LabelRun * was, const LabelRun * is) {
        if (was && is && was->label == is->label)
        {
          return;
        }
        for (int column = begin; column < end; ++column)
        {
          if (was)
          {
            columns[column].back().end = at;
          }
          if (is)
          {
            columns[column].push_back({ at, length, is->label });
          }
        }
      });
      before.assign(ray.begin(), ray.end());
    }
    result.SetSlice(plane, [&](int column, std::vector<LabelRun> & runs) { runs.swap(columns[column]); });
  });
  return result;
}

/** Returns whether the two grids list their voxels in the same order. */
bool
KeepsOrder(const Placement & placement)
{
  return placement.axes == Placement{}.axes && placement.flipped == Placement{}.flipped;
}

/** Finds the place on the other lattice that fits best, and then checks that the voxels do coincide there. */
Placement
FitPlacement(const Grid & grid, const Grid & other)
{
  // Keeps the rounding defined for a grid that lies absurdly far away.
  constexpr double mostSteps = 1e12;

  const auto centre = [](const Grid & of, const Index & index) {
    return ToPoint(of, { static_cast<double>(index[0]), static_cast<double>(index[1]), static_cast<double>(index[2]) });
  };
  Grid relative;
  for (int axis = 0; axis < 3; ++axis)
  {
    relative.axes[axis] = { Dot(grid.axes[axis], other.axes[0]),
                            Dot(grid.axes[axis], other.axes[1]),
                            Dot(grid.axes[axis], other.axes[2]) };
  }
  Placement placement;
  placement.axes = NearestPatientAxes(relative);

  // Describe the other lattice with the grid's own axes and size. It must then have the grid's voxels.
  Grid         fitted{ { {}, grid.box.size }, {}, {}, {}, std::min(grid.dimension, other.dimension) };
  const Vector offset = centre(grid, grid.box.start) - centre(other, other.box.start);
  Index        first{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const int    along = placement.axes[axis];
    const bool   flat = axis >= static_cast<int>(grid.dimension);
    const bool   flipped = relative.axes[axis][along] < 0;
    const double steps = Dot(offset, other.axes[along]) / other.spacing[along];
    first[along] = other.box.start[along];
    if (along < static_cast<int>(other.dimension))
    {
      first[along] += std::llround(std::clamp(steps, -mostSteps, mostSteps));
    }
    placement.flipped[axis] = flipped && !flat;
    placement.box.size[along] = grid.box.size[axis];
    placement.box.start[along] = first[along] - (flipped ? grid.box.size[axis] - 1 : 0);
    fitted.spacing[axis] = other.spacing[along];
    fitted.axes[axis] = (flipped ? -1.0 : 1.0) * other.axes[along] + Vector{};
  }
  fitted.origin = centre(other, first);
  if (fitted.dimension == 2 && grid.box.size[2] > 1)
  {
    throw Error("one image is 2-D and the other has several slices; give two of a kind");
  }
  try
  {
    RequireSameVoxels(grid, fitted);
  }
  catch (const Error &)
  {
    // Where the two only differ in place, their own figures say more than those of the nearest fit.
    if (KeepsOrder(placement) && grid.box.size == other.box.size)
    {
      RequireSameVoxels(grid, other);
    }
    throw;
  }
  return placement;
}

} // namespace

Placement
FindPlacement(const Grid & grid, const Grid & other)
{
  try
  {
    return FitPlacement(grid, other);
  }
  catch (const Error & error)
  {
    throw Error(Compose("grid-mismatch", error.ToMessage()));
  }
}

bool
AreOnOneLattice(const Grid & grid, const Grid & other)
{
  try
  {
    FitPlacement(grid, other);
    return true;
  }
  catch (const Error &)
  {
    return false;
  }
}

bool
AreAligned(const Grid & grid, const Grid & other)
{
  const Placement placement = FindPlacement(grid, other);
  return KeepsOrder(placement) && placement.box == other.box;
}

Labels
PlaceOnGrid(const Labels & labels, const Grid & grid, const Context & context)
{
  const Task      task(context);
  const Placement placement = FindPlacement(grid, labels.GetGrid());
  const LabelData cropped = Reframe(LabelData::Of(labels), placement.box, task);
  LabelData       placed = cropped;
  placed.grid = grid;
  if (KeepsOrder(placement))
  {
    return placed.ToLabels();
  }

  const int       along = placement.axes[0];
  const LabelRays turned = along != 0 ? Transpose(cropped, along, task) : LabelRays();
  const bool      swapped = placement.axes[1] > placement.axes[2];
  const auto      length = static_cast<std::int32_t>(grid.box.size[0]);
  const auto      fillRay = [&, read = RayReader(cropped)](int row, int slice, std::vector<LabelRun> & runs) mutable {
    if (placement.flipped[1])
    {
      row = static_cast<int>(grid.box.size[1]) - 1 - row;
    }
    if (placement.flipped[2])
    {
      slice = static_cast<int>(grid.box.size[2]) - 1 - slice;
    }
    if (swapped)
    {
      std::swap(row, slice);
    }
    const Ray<LabelRun> ray = along != 0 ? turned(row, slice) : read(row, slice);
    runs.assign(ray.begin(), ray.end());
    if (placement.flipped[0])
    {
      std::reverse(runs.begin(), runs.end());
      for (LabelRun & run : runs)
      {
        run = { length - run.end, length - run.begin, run.label };
      }
    }
  };
  return placed.Generate(task, fillRay).ToLabels();
}

std::vector<Box>
Subtract(const std::vector<Box> & boxes, const Box & part)
{
  std::vector<Box> left;
  for (Box box : boxes)
  {
    // The last axis first, as streams cut along it.
    for (int axis = 2; axis >= 0; --axis)
    {
      const std::int64_t first = box.start[axis];
      const std::int64_t past = first + box.size[axis];
      const std::int64_t lower = std::clamp(part.start[axis], first, past);
      const std::int64_t upper = std::clamp(part.start[axis] + part.size[axis], lower, past);
      for (const auto & [from, to] : { std::pair(first, lower), { upper, past } })
      {
        box.start[axis] = from;
        box.size[axis] = to - from;
        if (CountVoxels(box) > 0)
        {
          left.push_back(box);
        }
      }
      box.start[axis] = lower;
      box.size[axis] = upper - lower;
    }
  }
  return left;
}

} // namespace dexel::detail
