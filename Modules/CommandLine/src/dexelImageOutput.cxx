// Writes a result that is held whole, with the header of its input, and counts what the summary says of it.
#include "dexelImageOutput.h"

#include "Structures/dexelPlanarContours.h"
#include "Support/dexelTask.h"
#include "dexelImageStreams.h"
#include "dexelPlacement.h"

namespace dexel::cli
{
namespace
{

/** Returns the segments that the user has named, with their volumes. */
std::vector<ChangedSegment>
ListChosen(const detail::Segmentation & segmentation, const Context & context)
{
  std::map<std::size_t, std::map<Label, std::int64_t>> voxelsInLayer;
  std::vector<ChangedSegment>                          chosen;
  for (const detail::Segment & segment : segmentation.segments)
  {
    if (!segment.chosen)
    {
      continue;
    }
    const Labels & layer = segmentation.layers[segment.layer];
    const auto [counts, isNew] = voxelsInLayer.try_emplace(segment.layer);
    if (isNew)
    {
      for (const LabelSummary & summary : layer.Summarize(detail::Quietly(context)))
      {
        counts->second[summary.label] = summary.voxels;
      }
    }
    const std::int64_t voxels = counts->second[segment.label];
    const Vector &     spacing = layer.GetGrid().spacing;
    const double       ofVoxels = static_cast<double>(voxels) * spacing[0] * spacing[1] * spacing[2];
    chosen.push_back({ segment.GetName(), voxels, segment.contours ? MeasureVolume(*segment.contours) : ofVoxels });
  }
  return chosen;
}

/** Returns whether the summary's text gives the margin that was reached. */
bool
ShowsMargin(const Options & options)
{
  return io::IsDicomPath(options.input) || io::IsDicomPath(options.output) || options.usesSides ||
         options.step.measure != Measure::Auto || options.step.rounding == Rounding::Outward;
}

} // namespace

detail::Wanted
DescribeOutput(detail::ValueKind       kind,
               const io::ImageHeader & input,
               const Options &         options,
               const Outputs &         outputs,
               const Context &         context)
{
  detail::Wanted wanted{ kind };
  wanted.reportsMargin = options.json || ShowsMargin(options);
  wanted.forPlanning = !input.dicom.source.empty() || io::IsDicomPath(options.output);
  if (!io::IsDicomPath(options.output))
  {
    return wanted;
  }
  wanted.holdsContours = outputs.dicom.kind == io::DicomKind::StructureSet;
  if (outputs.dicom.scan.empty() || !OperationOf(options).offset)
  {
    return wanted;
  }
  if (!input.dicom.scan.empty() || outputs.dicom.scan == options.input)
  {
    // The input was read onto the scan's own grid.
    wanted.limit = input.grid.box;
    return wanted;
  }
  io::Selection ofScan;
  ofScan.series = outputs.dicom.series;
  ofScan.acceptGaps = options.selection.acceptGaps;
  if (const Grid scan = io::ReadHeader(outputs.dicom.scan, ofScan, detail::Quietly(context)).grid;
      detail::AreOnOneLattice(scan, input.grid))
  {
    wanted.limit = detail::FindPlacement(scan, input.grid).box;
  }
  return wanted;
}

std::int64_t
CountForeground(const Labels & labels, const Context & context)
{
  std::int64_t voxels = 0;
  for (const LabelSummary & summary : labels.Summarize(detail::Quietly(context)))
  {
    voxels += summary.voxels;
  }
  return voxels;
}

Summary
WriteImageResult(const detail::Result &                  result,
                 const std::optional<io::Segmentation> & input,
                 const Options &                         options,
                 const Outputs &                         outputs,
                 const Context &                         context)
{
  Summary summary;
  summary.output = options.output;
  summary.defaultSpacing = result.defaultSpacing;
  if (const auto * image = std::get_if<detail::LabelImage>(&result.value))
  {
    io::ImageHeader header;
    header.grid = image->labels.GetGrid();
    header.type = image->labels.GetPixelType();
    header.dicom = outputs.dicom;
    io::LabelWriter(header, *outputs.result).Append(image->labels, context);
    summary.voxels = CountForeground(image->labels, context);
    return summary;
  }

  io::Segmentation file = io::WithNewHeader(std::get<detail::Segmentation>(result.value));
  if (input && !result.layersBefore.empty())
  {
    file.header = input->header;
    file.offset = input->offset;
  }
  if (io::IsDicomPath(options.output))
  {
    file.header.dicom = outputs.dicom;
  }
  WriteSegmentation(file, *outputs.result, context);

  summary.voxels = 0;
  for (const Labels & layer : file.layers)
  {
    *summary.voxels += CountForeground(layer, context);
  }
  summary.added = options.step.segments.name;
  if (file.hasChoice || !summary.added.empty())
  {
    summary.segments = ListChosen(file, context);
  }
  return summary;
}

void
FinishJob(detail::Job & job, Summary & summary, const Options & options, const Context & context)
{
  // The labels that a union chooses are those of B.
  const bool choosesInB = OperationOf(options).boolean == Boolean::Union;
  io::Naming(choosesInB ? options.second : options.input, [&] { job.Finish(context); });
  summary.margin = job.GetDeliveredMargin();
  summary.showsMargin = ShowsMargin(options);
}

} // namespace dexel::cli
