// A DICOM series as voxels. Nothing but geometry and pixels reaches the header, so no detail of the patient can get
// into an output that is not DICOM.
#include "Dicom/dexelFrames.h"
#include "Dicom/dexelSeries.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"

#include <numeric>
#include <utility>

namespace dexel::io
{
namespace
{
using namespace detail;

/** The narrowest that holds whatever the slices could store, once rescaled. */
PixelType
FindType(const Series & series)
{
  double lowest = 0;
  double highest = 0;
  for (const Slice & slice : series)
  {
    if (slice.slope != std::round(slice.slope) || slice.intercept != std::round(slice.intercept))
    {
      return PixelType::Float64;
    }
    for (const double stored : slice.range)
    {
      lowest = std::min(lowest, slice.slope * stored + slice.intercept);
      highest = std::max(highest, slice.slope * stored + slice.intercept);
    }
  }
  for (const auto & [bits, plain, withSign] : { std::tuple(8, PixelType::UInt8, PixelType::Int8),
                                                { 16, PixelType::UInt16, PixelType::Int16 },
                                                { 32, PixelType::UInt32, PixelType::Int32 } })
  {
    if (const double past = std::ldexp(1, lowest < 0 ? bits - 1 : bits); lowest >= -past && highest < past)
    {
      return lowest < 0 ? withSign : plain;
    }
  }
  return PixelType::Float64;
}

/** Gives rescaled values, which for CT are HU. */
class DicomSource : public VoxelSource
{
public:
  DicomSource(std::shared_ptr<const Scan> scan, PixelType type)
    : m_Scan(std::move(scan))
    , m_Type(type)
  {}

  void
  Read(char * bytes, std::size_t size) override
  {
    const Series & slices = m_Scan->slices;
    const auto     pixels = static_cast<std::size_t>(CountVoxels(slices[0].grid.box));
    for (std::size_t done = 0; done < size; done += pixels * SizeOf(m_Type), ++m_Next)
    {
      const Slice & slice = slices.at(m_Next);
      Naming(slice.path, [&] {
        if (m_Next == 0 || slice.path != slices[m_Next - 1].path)
        {
          m_Frames.emplace(m_File.emplace(slice.path));
        }
        std::vector<double> values = m_Frames->GetValues(slice.frame);
        if (values.size() != pixels)
        {
          RefuseTruncated("it changed while it was read");
        }
        for (double & value : values)
        {
          value = slice.slope * value + slice.intercept;
        }
        FromDoubles(values.data(), pixels, m_Type, bytes + done);
      });
    }
  }

private:
  std::shared_ptr<const Scan> m_Scan;
  PixelType                   m_Type;
  std::optional<DicomFile>    m_File;
  std::optional<Frames>       m_Frames;
  std::size_t                 m_Next = 0;
};
} // namespace

OpenedImage
OpenScan(const std::string & path, const Selection & selection, const Context & context)
{
  const auto        scan = std::make_shared<Scan>();
  const Series &    series = scan->slices = FindSeries(path, selection.series, context);
  const Arrangement arranged = Arrange(series);
  if (!arranged.breaks.empty() || !(arranged.gap > 0))
  {
    const std::size_t after = arranged.breaks.empty() ? 0 : arranged.breaks[0];
    throw Error(Text("the series has ",
                     arranged.irregularity,
                     ", and slices seem to be missing between ",
                     series[after].path,
                     " and ",
                     series[after + 1].path,
                     "; copy or export it again, whole"));
  }

  OpenedImage image;
  Grid &      grid = image.header.grid = series[0].grid;
  grid.box.size[2] = static_cast<std::int64_t>(series.size());
  grid.spacing[2] = arranged.gap;
  image.header.type = FindType(series);
  image.voxels = std::make_unique<DicomSource>(scan, image.header.type);
  if (!arranged.irregularity.empty())
  {
    Resample(image,
             arranged.planes,
             CoverPlanes(arranged.planes, arranged.gap),
             selection.threshold.has_value(),
             "the series has " + arranged.irregularity,
             context);
  }
  scan->grid = grid;
  for (const Vector & origin : arranged.planes.origins)
  {
    scan->heights.push_back(Dot(origin - grid.origin, grid.axes[2]) / grid.spacing[2]);
  }
  image.scan = scan;
  return image;
}

Scan
ReadScan(const Selection & selection, const std::string & preferred, const Context & context)
{
  Selection which;
  which.series = selection.series.empty() ? preferred : selection.series;
  OpenedImage image;
  try
  {
    image = OpenImage(selection.like, which, context);
  }
  catch (const Error &)
  {
    if (std::exchange(which.series, selection.series) == selection.series)
    {
      throw;
    }
    image = OpenImage(selection.like, which, context);
  }
  if (image.scan)
  {
    return *image.scan;
  }
  Scan scan{ image.header.grid, std::vector<double>(image.header.grid.box.size[2]), {} };
  std::iota(scan.heights.begin(), scan.heights.end(), 0);
  return scan;
}

} // namespace dexel::io
