// Reads NIfTI-1 and NIfTI-2, in one file or as a pair, and Analyze 7.5. The voxels are streamed, and rescaled on the
// way if the header says so.
#include "Images/dexelNiftiTransforms.h"

#include <cmath>

namespace dexel::io
{
namespace
{
/** Applies the header's scl_slope and scl_inter, and gives the values as float32. */
class RescaledSource : public VoxelSource
{
public:
  RescaledSource(std::unique_ptr<VoxelSource> stored, PixelType type, double slope, double intercept)
    : m_Stored(std::move(stored))
    , m_Type(type)
    , m_Slope(slope)
    , m_Intercept(intercept)
  {}

  void
  Read(char * bytes, std::size_t size) override
  {
    // A batch is small enough to stay in the cache. No stored value is wider than a double.
    constexpr std::size_t                    batch = 1024;
    std::array<char, batch * sizeof(double)> stored;
    std::array<double, batch>                values;
    const std::size_t                        total = size / sizeof(float);
    for (std::size_t done = 0; done < total; done += batch)
    {
      const std::size_t count = std::min(batch, total - done);
      m_Stored->Read(stored.data(), count * SizeOf(m_Type));
      ToDoubles(stored.data(), m_Type, count, m_Slope, m_Intercept, values.data());
      std::copy_n(values.data(), count, reinterpret_cast<float *>(bytes) + done);
    }
  }

  void
  Finish() override
  {
    m_Stored->Finish();
  }

private:
  std::unique_ptr<VoxelSource> m_Stored;
  PixelType                    m_Type;
  double                       m_Slope;
  double                       m_Intercept;
};

/** Sets the layers from the axes beyond the third. The fifth to seventh count as one axis of channels. NIfTI means the
 * fourth for time, but tools put channels there too, so it is time only if it has a unit or channels follow it. */
void
ReadStack(const NiftiHeader & stored, ImageHeader & header)
{
  // The sizes are capped, so that their product cannot overflow before the limit on layers is checked.
  double product = 1;
  for (std::size_t axis = 5; axis < stored.size.size(); ++axis)
  {
    product *= static_cast<double>(std::max<std::int64_t>(stored.size[axis], 1));
  }
  const auto channels = static_cast<std::int64_t>(std::min<double>(product, INT32_MAX));
  const auto fourth = std::clamp<std::int64_t>(stored.size[4], 1, INT32_MAX);

  header.layers = fourth * channels;
  header.interleaved = false;
  header.stack = { { 'Z', stored.size[3] } };
  if (fourth > 1)
  {
    const bool isTime = channels > 1 || (stored.raw.xyzt_units & NiftiTimeBits) != 0;
    header.stack.push_back({ isTime ? 'T' : 'C', fourth });
  }
  if (channels > 1)
  {
    header.stack.push_back({ 'C', channels });
  }
}
} // namespace

OpenedImage
OpenNifti(const std::string & path, const Selection &, const Context & context)
{
  NiftiHeader          stored = ReadNiftiHeader(path, context);
  const Nifti1Fields & raw = stored.raw;

  OpenedImage   image;
  ImageHeader & header = image.header;
  header.type = FindPixelType(NiftiTypes, raw.datatype);
  header.grid = ReadNiftiGrid(raw, { stored.size[1], stored.size[2], stored.size[3] }, context);
  header.hasOrientation = HasTransform(raw);
  header.nifti = std::string(reinterpret_cast<const char *>(&raw), sizeof raw) + stored.extensions;
  ReadStack(stored, header);
  stored.voxels->Expect(header, stored.swapped != NativeIsBigEndian);
  image.voxels = std::move(stored.voxels);

  // A slope of zero means that the values are not scaled.
  const double slope = raw.scl_slope;
  const double intercept = std::isfinite(raw.scl_inter) ? raw.scl_inter : 0;
  if (std::isfinite(slope) && slope != 0 && (slope != 1 || intercept != 0))
  {
    image.voxels = std::make_unique<RescaledSource>(std::move(image.voxels), header.type, slope, intercept);
    header.step = IsFloatingPoint(header.type) ? 0 : std::abs(slope);
    header.type = PixelType::Float32;
  }
  return image;
}

} // namespace dexel::io
