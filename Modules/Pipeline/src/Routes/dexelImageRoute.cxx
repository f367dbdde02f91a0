// The route from label images to a label image, and the conversion of other inputs to label images.
#include "Routes/dexelRoutes.h"
#include "Steps/dexelBooleanSteps.h"

namespace dexel::detail
{
namespace
{

/** The shares of the progress bar for reading a caller's pixels, and for writing them. */
constexpr double ReadingShare = 0.25;
constexpr double WritingShare = 0.2;

LabelImage
ReduceSegments(Segmentation segmentation, bool merge, const Task & task)
{
  if (segmentation.channels)
  {
    throw Error(Text("it has ",
                     segmentation.layers.size(),
                     " values at each voxel, and one is needed here; save one channel or volume by itself"));
  }
  ReduceToOneLayer(segmentation, merge, task.ToContext());
  return { segmentation.layers[0],
           segmentation.hasChoice ? ChosenIn(segmentation, 0) : std::vector<Label>(),
           segmentation.edge };
}

} // namespace

LabelImage
ReadPixels(const PixelImage & input, const Context & context)
{
  PixelReader reader(input.reading);
  LabelImage  image{ reader.Read(input.pixels, input.grid, context) };
  reader.Report(context);
  if (input.reading.threshold && !input.reading.boolean)
  {
    image.edge = ScanEdge{ input.pixels, input.grid, *input.reading.threshold };
  }
  return image;
}

LabelImage
ToLabelImage(const Value & value, bool merge, const Task & task)
{
  if (const auto * pixels = std::get_if<PixelImage>(&value))
  {
    return ReadPixels(*pixels, task.ToContext());
  }
  if (const auto * segmentation = std::get_if<Segmentation>(&value))
  {
    return ReduceSegments(*segmentation, merge, task);
  }
  if (const auto * solid = std::get_if<Solid>(&value))
  {
    return { solid->ToLabels(task.ToContext()) };
  }
  return std::get<LabelImage>(value);
}

void
RequireVoxels(const Value & value, const Step & step)
{
  if (std::holds_alternative<SharedMesh>(value) || std::holds_alternative<Solid>(value))
  {
    throw Error(Text(step.operation, " needs voxels; convert the mesh to a label image first"));
  }
}

std::array<std::optional<LabelImage>, 2>
ChooseInImages(const Request & request, const Task & task)
{
  const Inputs & inputs = request.inputs;
  const Step &   step = request.step;
  const bool     isBoolean = request.operation.boolean.has_value();
  if (isBoolean && std::holds_alternative<Solid>(inputs.second.value()))
  {
    throw RefuseImageWithSolid();
  }

  // A mesh result of a boolean is one solid, and so is that of an operation that works only on surfaces.
  const bool toSurface =
    request.wanted.kind == ValueKind::Mesh || (inputs.second && std::holds_alternative<SharedMesh>(*inputs.second));
  const bool mergesFirst =
    step.binary || !step.segments.name.empty() || (isBoolean && toSurface) || request.operation.onVoxels == nullptr;

  std::optional<LabelImage> first;
  std::optional<LabelImage> second;
  if (!std::holds_alternative<SharedMesh>(inputs.first))
  {
    first = ToLabelImage(inputs.first, mergesFirst, task);
  }
  if (inputs.second && !std::holds_alternative<SharedMesh>(*inputs.second))
  {
    second = ToLabelImage(*inputs.second, true, task.Aside());
  }

  // The labels are those that a union adds. With `binary` it merges the same labels of A with them. Beside a mesh, they
  // belong to the only image that there is.
  const bool unitesImages = request.operation.boolean == Boolean::Union && first && second;
  if (first && first->chosen.empty() && (!unitesImages || step.binary))
  {
    first->chosen = step.labels;
  }
  if (second && second->chosen.empty() && (unitesImages || !first))
  {
    second->chosen = step.labels;
  }
  return { std::move(first), std::move(second) };
}

Result
DeliverImage(LabelImage image, const Request & request, const Task & task)
{
  const Wanted & wanted = request.wanted;
  if (wanted.box && *wanted.box != image.labels.GetGrid().box)
  {
    image.labels = image.labels.Reframe(*wanted.box, task.Aside().ToContext());
  }
  if (wanted.target)
  {
    image.labels.ToPixels(wanted.target->pixels, wanted.target->buffer, task.ToContext());
  }
  image.chosen.clear();
  return { std::move(image) };
}

Result
RunOnImage(const Request & request)
{
  const double workStart = std::holds_alternative<PixelImage>(request.inputs.first) ? ReadingShare : 0;
  const double workEnd = request.wanted.target ? 1 - WritingShare : 1;
  const auto [first, second] = ChooseInImages(request, request.task.Part(0, workStart));

  VoxelCall  call{ request.step,
                  first.value(),
                  second,
                  request.wanted,
                  request.log,
                  request.task.Part(workStart, workEnd),
                  request.inputs.companions };
  LabelImage result = *first;
  result.labels = request.operation.onVoxels(call).ToLabels();
  request.log.RecordResult(LabelData::Of(result.labels));

  // A dilation, an erosion or a shell moves the surface away from the scan's edge. The other steps leave most of it.
  const std::optional<Operation> & offset = request.operation.offset;
  if (offset && offset != Operation::Open && offset != Operation::Close)
  {
    result.edge.reset();
  }
  return DeliverImage(std::move(result), request, request.task.Part(workEnd, 1));
}

} // namespace dexel::detail
