// Reads an image file with its choice of labels, and keeps its grey values where a surface is to follow them.
#include "dexelInputs.h"

#include "Support/dexelTask.h"
#include "dexelGreyScan.h"
#include "dexelPlacement.h"

#include <algorithm>

namespace dexel::cli
{
namespace
{
using detail::Note;

/** Returns whether the command makes a surface of its input, or measures from one. */
bool
UsesSurface(const Options & options)
{
  return InvolvesMesh(options) || options.step.measure == Measure::Surface;
}

/** Returns the file's grey values, or nullopt if it is a DICOM segmentation, whose values are fractions of a voxel and
 * not grey values. */
std::optional<io::GreyScan>
ReadOwnGreyValues(const std::string & path, const io::Selection & selection, const Context & context)
{
  try
  {
    return io::ReadGreyScan(path, selection, context);
  }
  catch (const Error & error)
  {
    if (error.ToMessage().GetCode() == "not-a-scan")
    {
      return std::nullopt;
    }
    throw;
  }
}

/** Returns the scan of --refine. The reader of a structure set would advise leaving out --threshold, which was not
 * given for this file. */
io::GreyScan
ReadScanToRefineBy(const std::string & path, const io::Selection & selection, const Context & context)
{
  try
  {
    return io::ReadGreyScan(path, selection, context);
  }
  catch (const Error & error)
  {
    const std::vector<std::string> mentioned = error.ToMessage().GetOptions();
    if (std::find(mentioned.begin(), mentioned.end(), "threshold") == mentioned.end())
    {
      throw;
    }
  }
  throw io::FileError(
    path, detail::Compose("not-a-scan", "it holds structures, not grey values; give the scan that they lie on"));
}

} // namespace

io::Selection
SelectionOfA(const Options & options)
{
  io::Selection selection = options.selection;
  if (OperationOf(options).boolean == Boolean::Union && !options.step.binary && !io::IsMeshFile(options.second))
  {
    selection.labels.clear();
  }
  return selection;
}

void
NoteLimitsOfInput(const io::ImageHeader & header, const Options & options, const Context & context)
{
  if (options.usesSides && !header.hasOrientation)
  {
    detail::NoteNoOrientation(context);
  }

  const detail::Step &           step = options.step;
  const std::optional<Operation> offset = OperationOf(options).offset;
  const bool                     shrinks =
    offset == Operation::Erode || offset == Operation::Open || (offset == Operation::Shell && step.morphology.from < 0);
  const bool isSegWithoutScan = !header.dicom.source.empty() && header.dicom.scan.empty();
  if (isSegWithoutScan && shrinks && step.morphology.border == Border::Foreground)
  {
    Note(context,
         "tight-grid",
         "a SEG's own grid ends at its first and last frame, and nothing shrinks from there; give its scan with ",
         OptionName{ "like" },
         ", or add ",
         OptionName{ "border", "background" });
  }
}

std::optional<detail::ScanEdge>
ReadScanEdge(const std::string &   path,
             const io::Selection & selection,
             const Options &       options,
             const Context &       context)
{
  if (!options.refine.empty())
  {
    io::Selection ofScan;
    ofScan.acceptGaps = selection.acceptGaps;
    if (options.refine == options.like || options.refine == path)
    {
      ofScan.series = selection.series;
    }
    if (io::TakesVoxelSize(options.refine))
    {
      ofScan.voxelSize = selection.voxelSize;
    }
    const io::GreyScan scan = ReadScanToRefineBy(options.refine, ofScan, context);
    const std::array   range{ options.level.value(), std::numeric_limits<double>::infinity() };
    return detail::ScanEdge{ scan.GetPixels(), scan.header.grid, range, /*requested=*/true, scan.values };
  }
  if (!selection.threshold || !UsesSurface(options))
  {
    return std::nullopt;
  }
  const std::optional<io::GreyScan> scan = ReadOwnGreyValues(path, selection, context);
  if (!scan)
  {
    return std::nullopt;
  }
  NoteLimitsOfInput(scan->header, options, context);
  return detail::ScanEdge{
    scan->GetPixels(), scan->header.grid, *selection.threshold, /*requested=*/false, scan->values
  };
}

detail::LabelImage
ReadLabelImage(const std::string &   path,
               const io::Selection & selection,
               const Options &       options,
               const Context &       context)
{
  const detail::Task task(context);
  detail::LabelImage image;
  image.edge = ReadScanEdge(path, selection, options, task.Part(0, 0.5).ToContext());
  const Context rest = task.Part(0.5, 1).ToContext();
  if (image.edge && !image.edge->requested && selection.segments.empty())
  {
    // The grey values are in memory already.
    detail::PixelReader reader({ detail::FrontEnd::Program, selection.threshold });
    image.labels = reader.Read(image.edge->pixels, image.edge->grid, rest);
    image.chosen = selection.labels;
    reader.Report(rest);
    return image;
  }
  io::LabelReader reader(path, selection, task.Aside().ToContext());
  NoteLimitsOfInput(reader.GetHeader(), options, rest);
  image.labels = reader.GetAll(rest);
  image.chosen = reader.GetChosen();
  if (image.edge)
  {
    io::Naming(path + " and " + options.refine,
               [&] { detail::FindPlacement(image.labels.GetGrid(), image.edge->grid); });
  }
  return image;
}

} // namespace dexel::cli
