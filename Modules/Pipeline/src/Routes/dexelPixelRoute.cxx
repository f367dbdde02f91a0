// The two short cuts for an offset of several labels in a caller's memory. An erosion can work on the input's pixels
// without making runs of them, and a dilation or a closing can write its result without making runs of that.
#include "Labels/dexelOperate.h"
#include "Routes/dexelRoutes.h"
#include "Steps/dexelMarginNotes.h"
#include "Steps/dexelOffsetSteps.h"
#include "Steps/dexelUnevenDilation.h"

namespace dexel::detail
{
namespace
{

/** The points of the progress bar at which the two attempts at reading end, and at which writing pixels begins. */
constexpr double SingleLabelRead = 0.2;
constexpr double SeveralLabelsRead = 0.3;
constexpr double WritingBegins = 0.8;

/** Returns whether the step is an offset between voxel centres, in which every label acts, and everywhere. */
bool
IsPlainOffset(const Request & request)
{
  const Step & step = request.step;
  if (!request.operation.offset || request.inputs.second || IsUneven(request.inputs.companions) ||
      !step.labels.empty() || step.binary)
  {
    return false;
  }
  const OffsetPlan plan = PlanOffset(step);
  return plan.IsByVoxelCentres() && !plan.inner;
}

/** Returns the result if the engine can find it from the pixels of an image that has several labels. */
std::optional<Result>
TryWithoutReading(const PixelImage & input, PixelReader & reader, const OffsetPlan & plan, const Request & request)
{
  const Task & task = request.task;
  bool         negative = false;
  const auto   result =
    OperateOnPixels(input.pixels, input.grid, plan.outer, negative, task.Part(SingleLabelRead, WritingBegins));
  if (!result)
  {
    return std::nullopt;
  }
  if (negative)
  {
    NoteNegativeLabels(task);
  }
  else
  {
    reader.SampleForGreyValues(input.pixels, input.grid);
  }
  reader.Report(task.ToContext());
  CheckReach(plan, input.grid, request.wanted, request.log, task);

  const LabelData part = Reframe(*result, request.wanted.box.value_or(input.grid.box), task.Aside());
  request.log.RecordResult(part);
  return DeliverImage({ part.ToLabels() }, request, task.Part(WritingBegins, 1));
}

/** Writes the result of several labels straight into the target. Returns whether the engine could. */
bool
TryWritingDirectly(const Labels & labels, const OffsetPlan & plan, const Request & request)
{
  const VoxelCall call{ request.step, { labels }, std::nullopt, request.wanted, request.log, request.task };
  const Grid &    grid = labels.GetGrid();
  const auto &    target = request.wanted.target.value();
  if (!LabelData::Of(labels).rays || !CanOperateInto(plan.outer, target.pixels.type) || FindOutputBox(call) != grid.box)
  {
    return false;
  }
  const LabelData acting = call.SplitImage().acting;
  CheckReach(plan, grid, request.wanted, request.log, request.task);
  CheckEdges(plan, acting, grid.box, call);
  OperateInto(acting, plan.outer, target.pixels, target.buffer, request.task);
  // The result of a dilation or a closing is empty just when its input is.
  request.log.RecordResult(acting);
  return true;
}

} // namespace

std::optional<Result>
TryOnPixels(Request & request)
{
  const auto * const pixels = std::get_if<PixelImage>(&request.inputs.first);
  if (pixels == nullptr || !request.wanted.target || !IsPlainOffset(request))
  {
    return std::nullopt;
  }
  const PixelImage input = *pixels;
  const OffsetPlan plan = PlanOffset(request.step);
  const Task       task = request.task;

  PixelReader           reader(input.reading);
  std::optional<Labels> labels =
    reader.ReadSingleLabel(input.pixels, input.grid, task.Part(0, SingleLabelRead).ToContext());
  if (!labels)
  {
    if (std::optional<Result> result = TryWithoutReading(input, reader, plan, request))
    {
      return result;
    }
    labels =
      reader.ReadSeveralLabels(input.pixels, input.grid, task.Part(SingleLabelRead, SeveralLabelsRead).ToContext());
  }
  reader.Report(task.ToContext());

  request.inputs.first = LabelImage{ *labels };
  request.task = task.Part(SeveralLabelsRead, 1);
  if (TryWritingDirectly(*labels, plan, request))
  {
    return Result{ LabelImage() };
  }
  return std::nullopt;
}

} // namespace dexel::detail
