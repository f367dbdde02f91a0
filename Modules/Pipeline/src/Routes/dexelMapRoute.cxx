// The route from a label image to a map, which is written straight into the caller's floats.
#include "Routes/dexelRoutes.h"

namespace dexel::detail
{

Result
RunToMap(const Request & request)
{
  // The share of the progress bar for reading a caller's pixels.
  constexpr double readingShare = 0.1;

  const Value & input = request.inputs.first;
  if (std::holds_alternative<SharedMesh>(input) || std::holds_alternative<Solid>(input))
  {
    throw Error(Text(request.step.operation, " needs voxels; convert the mesh to a label image first"));
  }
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
