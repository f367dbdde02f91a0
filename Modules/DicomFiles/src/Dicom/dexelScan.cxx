// Opens a DICOM series as an image, whose slices are decoded and rescaled one at a time. Nothing but geometry and
// pixels reaches the header, so no detail of the patient can get into an output that is not DICOM.
#include "Dicom/dexelFrames.h"
#include "Dicom/dexelSeries.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"

#include <numeric>

namespace dexel::io
{
namespace
{
using namespace detail;

/** Returns the narrowest pixel type that holds whatever the slices could store, once it is rescaled. */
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
    const double past = std::ldexp(1, lowest < 0 ? bits - 1 : bits);
    if (lowest >= -past && highest < past)
    {
      return lowest < 0 ? withSign : plain;
    }
  }
  return PixelType::Float64;
}

/** Gives the rescaled values of the slices, which for CT are Hounsfield units. */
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
          m_File.emplace(slice.path);
          m_Frames.emplace(*m_File);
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

  /** The file of the last slice that was read, its pixels, and the index of the next slice. */
  std::optional<DicomFile> m_File;
  std::optional<Frames>    m_Frames;
  std::size_t              m_Next = 0;
};

/** Throws Error if slices seem to be missing, unless the selection accepts that. */
void
RequireNoMissingSlices(const Series & series, const Arrangement & arranged, const Selection & selection)
{
  if ((arranged.breaks.empty() || selection.acceptGaps) && arranged.gap > 0)
  {
    return;
  }
  const std::size_t before = arranged.breaks.empty() ? 0 : arranged.breaks[0];
  throw Error(Compose("missing-slices",
                      "the series has " + arranged.irregularity,
                      ", and slices seem to be missing between ",
                      series[before].path + " and " + series[before + 1].path,
                      "; copy or export it again, whole, or give ",
                      OptionName{ "accept-gaps" },
                      " if it was scanned so"));
}

void
NoteDoubts(const Series & series, const Arrangement & arranged, const Context & context)
{
  if (arranged.notableShift > 0)
  {
    Note(context,
         "slices-evened",
         Text("its slices lie up to ", std::round(1000 * arranged.notableShift) / 1000, " mm from even steps"),
         ", and are taken as even");
  }
  if (std::any_of(series.begin(), series.end(), [](const Slice & slice) { return slice.isSignInDoubt; }))
  {
    Note(context,
         "odd-header",
         "its header and its compressed pixels disagree on their sign or their bits, and they are read as signed; "
         "check the range of its values");
  }
}

/** Opens the selection's `like`. The series with the `preferred` UID is tried first, unless the selection chooses one.
 */
OpenedImage
OpenLike(const Selection & selection, const std::string & preferred, const Context & context)
{
  Selection which;
  which.acceptGaps = selection.acceptGaps;
  if (selection.series.empty() && !preferred.empty())
  {
    try
    {
      which.series = preferred;
      return OpenImage(selection.like, which, context);
    }
    catch (const Error & error)
    {
      // If that series is there but is broken, another must not stand in for it.
      if (error.ToMessage().GetCode() != "choose-series")
      {
        throw;
      }
    }
  }
  which.series = selection.series;
  return OpenImage(selection.like, which, context);
}
} // namespace

OpenedImage
OpenScan(const std::string & path, const Selection & selection, const Context & context)
{
  const auto scan = std::make_shared<Scan>();
  scan->slices = FindSeries(path, selection.series, context);
  const Series &    series = scan->slices;
  const Arrangement arranged = Arrange(series);
  RequireNoMissingSlices(series, arranged, selection);
  NoteDoubts(series, arranged, context);

  OpenedImage image;
  Grid &      grid = image.header.grid;
  grid = series[0].grid;
  grid.box.size[2] = static_cast<std::int64_t>(series.size());
  grid.spacing[2] = arranged.gap;
  image.header.type = FindType(series);
  image.voxels = std::make_unique<DicomSource>(scan, image.header.type);
  if (!arranged.irregularity.empty())
  {
    Resample(image,
             arranged.planes,
             CoverPlanes(arranged.planes, arranged.gap),
             selection.IsGrey(),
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
  const OpenedImage image = OpenLike(selection, preferred, context);
  if (image.scan)
  {
    // Series of one frame of reference may still show other anatomy, as the phases of a breath do.
    const Slice & first = image.scan->slices[0];
    if (!preferred.empty() && first.series != preferred)
    {
      Note(context,
           "other-series",
           "the structures were drawn on the series " + preferred + ", but are placed on another from ",
           OptionName{ "like" },
           ", " + first.title + " (UID " + first.series + "); check that they fit it");
    }
    return *image.scan;
  }
  Scan scan{ image.header.grid, std::vector<double>(image.header.grid.box.size[2]), {} };
  std::iota(scan.heights.begin(), scan.heights.end(), 0);
  return scan;
}

} // namespace dexel::io
