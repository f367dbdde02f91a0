// The routes to a map. That of a label image is written straight into the caller's floats.
#include "Routes/dexelRoutes.h"

namespace dexel::detail
{

Result
RunToMap(const Request & request)
{
  // The share of the progress bar for reading a caller's pixels.
  constexpr double readingShare = 0.1;

  const Value & input = request.inputs.first;
  if (const auto * mesh = std::get_if<SharedMesh>(&input); mesh != nullptr && request.operation.toVertexMap != nullptr)
  {
    if (request.step.binary)
    {
      throw Error(
        Compose("option-not-applicable", OptionName{ "binary" }, " is only for the map of an image; leave it out"));
    }
    Result result{ LabelImage() };
    result.figures = request.operation.toVertexMap(**mesh, request.task, result.vertexMap);
    return result;
  }
  RequireVoxels(input, request.step);
  LabelImage image = ToLabelImage(input, request.step.binary, request.task.Part(0, readingShare));
  if (image.chosen.empty())
  {
    image.chosen = request.step.labels;
  }

  const Pixels & map = request.wanted.target.value().pixels;
  assert(map.type == PixelType::Float32);
  [[maybe_unused]] const Index & size = image.labels.GetGrid().box.size;
  assert((map.rowStride == 0 || map.rowStride == size[0]) &&
         (map.sliceStride == 0 || map.sliceStride == size[0] * size[1]));

  VoxelCall call{ request.step, image, std::nullopt, request.wanted, request.log, request.task.Part(readingShare, 1) };
  Result    result{ LabelImage() };
  result.figures = request.operation.toMap(call, static_cast<float *>(map.data));
  return result;
}

} // namespace dexel::detail
