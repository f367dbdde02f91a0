// Hands an offset to the engine for its kind of input, and applies the choice of labels and the mask around it.
#include "Steps/dexelOffsetSteps.h"

#include "Labels/dexelOperate.h"
#include "Offset/dexelLabelSurfaces.h"
#include "Operations/dexelLabelQueries.h"
#include "Steps/dexelFindGreyEdge.h"
#include "Steps/dexelMarginNotes.h"
#include "Steps/dexelUnevenDilation.h"
#include "dexelPlacement.h"

namespace dexel::detail
{
namespace
{

/** Returns the offset of labels that all act, on the box `output`. */
LabelData
OffsetAll(const LabelData & labels, const OffsetPlan & plan, const Box & output, const Task & task)
{
  const Box  frame = Enclose(labels.grid.box, output);
  const auto offset = [&](const Morphology & morphology, const Measuring & measuring, const Task & part) {
    const bool byCentres = !measuring.fromSurface && !measuring.roundOutward;
    return Reframe(byCentres ? Operate(labels, morphology, frame, part)
                             : OperateMeasured(labels, morphology, measuring, frame, part),
                   output,
                   task.Aside());
  };
  if (!plan.inner)
  {
    return offset(plan.outer, plan.measuring, task);
  }
  // Rounding outward must make the wall thicker. So it applies to an outer face that grows, and an inner that shrinks.
  Measuring outer = plan.measuring;
  Measuring inner = plan.measuring;
  outer.roundOutward = outer.roundOutward && plan.outer.operation == Operation::Dilate;
  inner.roundOutward = inner.roundOutward && plan.inner->operation == Operation::Erode;
  const LabelData solid = offset(plan.outer, outer, task.Part(0, 0.5));
  const LabelData core = offset(*plan.inner, inner, task.Part(0.5, 1));
  return Restrict(solid, *GetMask(core, task.Aside()), Boolean::Difference, task.Aside());
}

/** Does the same, from the image's grey edge if the plan measures from the surface and there is one. */
LabelData
OffsetEvenly(const LabelData & acting, OffsetPlan plan, const Box & output, const VoxelCall & call)
{
  const std::optional<GreyEdge> edge = plan.measuring.fromSurface ? FindGreyEdge(call.image) : std::nullopt;
  plan.measuring.edge = edge ? &*edge : nullptr;
  return OffsetAll(acting, plan, output, call.task);
}

std::optional<LabelData>
PlaceMask(const VoxelCall & call)
{
  if (!call.second)
  {
    return std::nullopt;
  }
  LabelData mask = call.PlaceBeside(*call.second, call.image.labels.GetGrid().box, "the mask");
  if (HoldsNegative(mask))
  {
    call.task.Note("negative-values",
                   "the mask holds negative values, as a CT does, and they allow changes as any but zero do");
  }
  return mask;
}

/** Applies one morphology to the first input, whether that is an image or a mesh. */
Mesh
OffsetInput(SurfaceCall & call, Morphology morphology, const Task & task)
{
  const std::optional<LabelImage> & image = call.inputs.at(0).image;
  if (!image)
  {
    const Mesh & mesh = call.GetSurface(0);
    return Apply(mesh, morphology, call.GetSpacing(mesh, morphology), task.ToContext());
  }
  if (call.mask)
  {
    const Grid & grid = image->labels.GetGrid();
    morphology.mask = PlaceOperand(*call.mask, grid, grid, "the mask", task.Aside()).ToLabels();
  }
  const double spacing = call.GetSpacing(image->labels, morphology);
  if (const std::optional<GreyEdge> edge = FindGreyEdge(*image))
  {
    return ApplyToGreySurface(image->labels, *edge, morphology, spacing, task.ToContext());
  }
  return ApplyToSurface(image->labels, morphology, spacing, task.ToContext());
}

} // namespace

Box
FindOutputBox(const VoxelCall & call)
{
  const Grid & grid = call.image.labels.GetGrid();
  if (call.wanted.box)
  {
    return *call.wanted.box;
  }
  if (!call.step.pad || call.second)
  {
    return grid.box;
  }
  return FindPaddedBox(call.step, grid, FindBounds(call.image.labels, call.image.chosen), call.wanted.limit);
}

LabelData
OffsetVoxels(VoxelCall & call)
{
  const Task       aside = call.task.Aside();
  const OffsetPlan plan = PlanOffset(call.step);
  const Box        output = FindOutputBox(call);

  const ChosenLabels labels = call.SplitImage();
  const bool         isUneven = IsUneven(call.companions);
  if (!isUneven)
  {
    CheckReach(plan, labels.acting.grid, call.wanted, call.log, call.task);
    CheckEdges(plan, labels.acting, output, call);
  }

  // A measured margin is judged on the whole output, since a streamed part may hold none of the growth.
  const Box made = plan.IsByVoxelCentres() ? output : Enclose(call.log.GetWholeGrid(labels.acting.grid).box, output);
  const std::optional<LabelData> mask = PlaceMask(call);
  const LabelData                offset =
    isUneven ? DilateUnevenly(labels.acting, plan, made, call) : OffsetEvenly(labels.acting, plan, made, call);

  const bool mayGrow = plan.outer.operation != Operation::Erode && plan.outer.operation != Operation::Open;
  if (labels.rest && mayGrow && !plan.outer.overwrite)
  {
    call.log.RecordGrowth(labels, offset, aside);
  }
  const LabelData result = CompleteOffset(labels, offset, plan.outer.overwrite, mask, aside);
  if (!call.companions.radiusMap)
  {
    RecordMargin(plan, labels.acting, result, call);
  }
  return Reframe(result, output, aside);
}

SharedMesh
OffsetSurface(SurfaceCall & call)
{
  const OffsetPlan plan = PlanOffset(call.step);
  if (!plan.inner)
  {
    return ShareMesh(OffsetInput(call, plan.outer, call.task));
  }
  if (call.mask)
  {
    throw Error(Compose("option-not-applicable",
                        "a shell with margins takes ",
                        OptionName{ "mask" },
                        " only for an image as output; leave it out"));
  }
  Mesh outer = OffsetInput(call, plan.outer, call.task.Step(0, 3));
  Mesh inner;
  try
  {
    inner = OffsetInput(call, *plan.inner, call.task.Step(1, 3));
  }
  catch (const Error & error)
  {
    // A part that is thinner than its two walls stays solid.
    if (error.ToMessage().GetCode() == "empty-result")
    {
      return ShareMesh(std::move(outer));
    }
    throw;
  }
  return ShareMesh(
    Combine(outer, inner, Boolean::Difference, call.usedSpacing.value(), call.task.Step(2, 3).ToContext()));
}

Solid
OffsetSolid(const SolidCall & call)
{
  const OffsetPlan plan = PlanOffset(call.step);
  Morphology       outer = WithChoice(plan.outer, call.step.labels, call.step.binary);
  if (call.second)
  {
    // Apply refuses a mask, as it does the other options that need voxels.
    outer.mask = Labels();
  }
  if (!plan.inner)
  {
    return Apply(call.solid, outer, call.context);
  }
  const Task  task(call.context);
  const Solid solid = Apply(call.solid, outer, task.Step(0, 3).ToContext());
  const Solid core = Apply(call.solid, *plan.inner, task.Step(1, 3).ToContext());
  return Combine(solid, core, Boolean::Difference, task.Step(2, 3).ToContext());
}

} // namespace dexel::detail
