// Hands a boolean to the engine for its kind of input.
#include "Steps/dexelBooleanSteps.h"

#include "Cast/dexelMeshSpace.h"
#include "Operations/dexelLabelQueries.h"
#include "dexelOptionTable.h"

namespace dexel::detail
{
namespace
{

/** Returns the value that a union gives to the voxels that it adds, or 0 if they keep their own. */
Label
FindValueOfUnion(const VoxelCall & call)
{
  if (call.step.binary || call.image.boolean)
  {
    return 1;
  }
  return call.image.chosen.empty() ? 0 : call.image.chosen.front();
}

/** Gives a note if one input is a mesh that misses the other, an image, but would lie on it as RAS. */
void
CheckSpaceOfMesh(SurfaceCall & call)
{
  for (std::size_t index = 0; index < 2; ++index)
  {
    const std::optional<LabelImage> & other = call.inputs[1 - index].image;
    if (call.inputs[index].image || !other)
    {
      continue;
    }
    if (const std::optional<Message> suspicion = CheckMeshSpace(call.GetSurface(index), other->labels.GetGrid()))
    {
      call.task.Note(*suspicion);
    }
  }
}

} // namespace

LabelData
CombineVoxels(VoxelCall & call)
{
  const Boolean      operation = GetOperation(call.step.operation).boolean.value();
  const ChosenLabels a = call.SplitImage();
  const LabelImage & second = call.second.value();
  const Labels       b = second.labels.Select(second.chosen, call.task.Aside().ToContext());
  if (operation == Boolean::Union)
  {
    call.log.RecordChoice(second.chosen, LabelData::Of(b));
  }
  if (second.chosen.empty() && HoldsNegative(LabelData::Of(b)))
  {
    call.task.Note("negative-values",
                   "the second image holds negative values, as a CT does, and all but zero are taken as labels; ",
                   OptionName{ "threshold-b" },
                   " makes a mask of it");
  }
  return CombineChosen(a, b, operation, FindValueOfUnion(call), call.log.GetWholeGrid(a.acting.grid), call.task);
}

SharedMesh
CombineSurfaces(SurfaceCall & call)
{
  const Boolean operation = GetOperation(call.step.operation).boolean.value();
  CheckSpaceOfMesh(call);
  const Mesh & a = call.GetMergedSurface(0);
  const Mesh & b = call.GetMergedSurface(1);
  return ShareMesh(Combine(a, b, operation, call.GetSpacing(a, b, operation), call.task.ToContext()));
}

Solid
CombineSolids(const SolidCall & call)
{
  const Boolean operation = GetOperation(call.step.operation).boolean.value();
  const Value & second = call.second.value();
  if (!call.step.labels.empty())
  {
    // Every front end refuses this option here, so it does not matter which one is named.
    RequireApplies("label", { false, true, true }, FrontEnd::Filters, call.context);
  }
  if (const auto * solid = std::get_if<Solid>(&second))
  {
    return Combine(call.solid, *solid, operation, call.context);
  }
  if (const auto * mesh = std::get_if<SharedMesh>(&second))
  {
    return Combine(call.solid, **mesh, operation, call.context);
  }
  throw RefuseImageWithSolid();
}

Error
RefuseImageWithSolid()
{
  return Error("one input holds labels and the other a solid; convert one of them first");
}

} // namespace dexel::detail
