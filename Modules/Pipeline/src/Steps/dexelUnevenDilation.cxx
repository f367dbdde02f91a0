// Brings a barrier or a radius map onto the input's grid, and hands it to its engine.
#include "Steps/dexelUnevenDilation.h"

#include "Distances/dexelBarrierGrowth.h"
#include "Distances/dexelRadiusMap.h"
#include "Labels/dexelLabelPixels.h"
#include "Operations/dexelLabelQueries.h"
#include "Steps/dexelMarginNotes.h"
#include "dexelPlacement.h"

namespace dexel::detail
{
namespace
{

/** Returns the radii of a map for each voxel of another grid of its lattice, with zero where the map does not reach. */
std::vector<float>
PlaceRadii(const PixelImage & map, const Grid & grid, const Task & task)
{
  const Placement        placement = FindPlacement(grid, map.grid);
  const Index &          size = grid.box.size;
  const Rows<const void> rows(map.pixels, map.grid.box.size);
  std::vector<float>     radii(CountVoxels(grid.box));

  const auto findInMap = [&](const Index & voxel) -> std::optional<Index> {
    Index found{};
    for (int axis = 0; axis < 3; ++axis)
    {
      const int along = placement.axes[axis];
      found[along] = placement.box.start[along] - map.grid.box.start[along] +
                     (placement.flipped[axis] ? size[axis] - 1 - voxel[axis] : voxel[axis]);
      if (found[along] < 0 || found[along] >= map.grid.box.size[along])
      {
        return std::nullopt;
      }
    }
    return found;
  };
  task.For(size[2], [&](std::size_t slice) {
    float * radius = radii.data() + slice * size[0] * size[1];
    for (std::int64_t row = 0; row < size[1]; ++row)
    {
      for (std::int64_t x = 0; x < size[0]; ++x, ++radius)
      {
        if (const std::optional<Index> at = findInMap({ x, row, static_cast<std::int64_t>(slice) }))
        {
          const void * ray = rows(static_cast<int>((*at)[1]), static_cast<int>((*at)[2]));
          *radius = ForType(map.pixels.type, [&](auto zero) {
            return static_cast<float>(static_cast<const decltype(zero) *>(ray)[(*at)[0]]);
          });
        }
      }
    }
  });
  return radii;
}

LabelData
GrowByMap(const LabelData & acting, const PixelImage & map, const VoxelCall & call)
{
  const Task         aside = call.task.Aside();
  ConstPixels        radii = map.pixels;
  std::vector<float> placed;
  try
  {
    if (!AreAligned(acting.grid, map.grid))
    {
      if (ReachesOutside(acting, FindPlacement(map.grid, acting.grid).box, aside))
      {
        throw Error(Compose("grid-mismatch", "some labelled voxels lie outside it, and so have no radius"));
      }
      placed = PlaceRadii(map, acting.grid, aside);
      radii = { placed.data(), PixelType::Float32 };
    }
  }
  catch (const Error & error)
  {
    throw Error(Prefixed("the radius map does not fit the image: ", error.ToMessage()));
  }
  const Labels labels = acting.ToLabels();
  const Labels grown = DilateByRadii(labels, radii, call.task.ToContext());
  if (!call.second && GrowsPastEdge(labels, radii, aside.ToContext()))
  {
    call.task.Note("cut-off", "growth was cut off at the edge of the image");
  }
  return LabelData::Of(grown);
}

LabelData
GrowRoundBarrier(const LabelData &  acting,
                 const LabelImage & barrierImage,
                 const OffsetPlan & plan,
                 const Box &        output,
                 const VoxelCall &  call)
{
  const Task      aside = call.task.Aside();
  const LabelData labels = Reframe(acting, Enclose(acting.grid.box, output), aside);
  const LabelData barrier = call.PlaceBeside(barrierImage, labels.grid.box, "the barrier");
  if (HoldsNegative(barrier))
  {
    call.task.Note("negative-values", "the barrier holds negative values, as a CT does, and all but zero stop growth");
  }
  if (IsEmpty(barrier))
  {
    call.task.Note("empty-barrier", "the barrier has no voxel in the image, so it stops nothing");
  }

  const LabelData growing = Restrict(labels, *GetMask(barrier, aside), Boolean::Difference, aside);
  if (IsEmpty(growing) && !IsEmpty(labels))
  {
    call.task.Note("inside-barrier", "all labelled voxels lie in the barrier, so nothing grows");
  }
  call.log.ExcludeRounding();
  CheckReach(plan, acting.grid, call.wanted, call.log, call.task);
  CheckEdges(plan, growing, output, call);
  return LabelData::Of(DilateAround(labels.ToLabels(), barrier.ToLabels(), plan.outer.shape, call.task.ToContext()));
}

} // namespace

void
RequireValidUneven(const Step & step, const Companions & companions)
{
  const OptionName given{ companions.radiusMap ? "radius-map" : "barrier" };
  if (step.operation != NameOffset(Operation::Dilate))
  {
    throw Error(Compose("option-not-applicable", given, " is only for a dilation; leave it out"));
  }
  const auto refuseIf = [&](bool isSet, const OptionName & option, const char * reason) {
    if (isSet)
    {
      throw Error(Compose("option-not-applicable", option, " cannot go with ", given, ", ", reason));
    }
  };
  constexpr const char * byCentres = "which measures between the centres of voxels; leave it out";
  refuseIf(step.measure == Measure::Surface, { "measure", "surface" }, byCentres);
  refuseIf(step.rounding == Rounding::Outward, { "round", "outward" }, byCentres);
  if (companions.radiusMap)
  {
    refuseIf(companions.barrier.has_value(), { "barrier" }, "whose balls grow in straight lines; use one of them");
    refuseIf(step.pad, { "pad" }, "which keeps the image's grid; pad the image first");
  }
}

LabelData
DilateUnevenly(const LabelData & acting, const OffsetPlan & plan, const Box & output, const VoxelCall & call)
{
  const Companions & companions = call.companions;
  return Reframe(companions.radiusMap ? GrowByMap(acting, *companions.radiusMap, call)
                                      : GrowRoundBarrier(acting, companions.barrier.value(), plan, output, call),
                 output,
                 call.task.Aside());
}

} // namespace dexel::detail
