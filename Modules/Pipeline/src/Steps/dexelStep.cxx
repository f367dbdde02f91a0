// What can be said of a step before it runs: whether it is valid, what input it needs, and how far it grows.
#include "dexelStep.h"

#include "Steps/dexelOffsetPlan.h"
#include "dexelOperationTable.h"

#include <algorithm>

namespace dexel::detail
{

void
RequireValidStep(const Step & step)
{
  RequireValid(step.islands);
  RequireValid(step.holes);
  const std::optional<Operation> offset = GetOperation(step.operation).offset;
  if (offset)
  {
    PlanOffset(step);
  }
  if (step.rounding == Rounding::Outward && (offset == Operation::Open || offset == Operation::Close))
  {
    throw Error(Compose("option-not-applicable",
                        OptionName{ "round", "outward" },
                        " is only for a dilation, an erosion or a shell; leave it out"));
  }
  if (step.operation == "thicken" && !step.radius)
  {
    throw Error(Compose("invalid-input", "thicken takes one ", OptionName{ "radius" }, ", not three"));
  }
}

Box
FindNeededInput(const Step & step, const Grid & grid, const Box & output)
{
  const OperationSpec & operation = GetOperation(step.operation);
  if (operation.boolean || step.operation == "convert")
  {
    return output;
  }
  if (!operation.offset)
  {
    return grid.box;
  }
  const OffsetPlan plan = PlanOffset(step);
  if (!plan.IsByVoxelCentres())
  {
    return grid.box;
  }
  const Box needed = RequiredInput(grid, plan.outer, output);
  return plan.inner ? Enclose(needed, RequiredInput(grid, *plan.inner, output)) : needed;
}

Box
FindPaddedBox(const Step & step, const Grid & grid, const Box & bounds, const std::optional<Box> & limit)
{
  if (!GetOperation(step.operation).offset)
  {
    return grid.box;
  }
  const Box growth = PlanOffset(step).FindGrowth(bounds, grid);
  return Enclose(grid.box, limit ? Overlap(growth, *limit) : growth);
}

Box
FindBounds(const Labels & labels, const std::vector<Label> & chosen)
{
  Box bounds;
  for (const LabelSummary & summary : labels.Summarize())
  {
    if (chosen.empty() || std::find(chosen.begin(), chosen.end(), summary.label) != chosen.end())
    {
      bounds = Enclose(bounds, summary.bounds);
    }
  }
  return bounds;
}

const char *
NameOffset(Operation operation)
{
  constexpr std::array names{ "dilate", "erode", "open", "close", "shell" };
  return names.at(static_cast<std::size_t>(operation));
}

const char *
NameBoolean(Boolean operation)
{
  constexpr std::array names{ "union", "intersect", "subtract" };
  return names.at(static_cast<std::size_t>(operation));
}

} // namespace dexel::detail
