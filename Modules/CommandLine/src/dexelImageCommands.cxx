// Commands from image to image. A plain image is streamed through the pipeline in chunks of slices, and most images are
// one chunk. A segmentation, or an image with channels, is held whole.
#include "Support/dexelTask.h"
#include "dexelCompareCommand.h"
#include "dexelImageOutput.h"
#include "dexelInputs.h"
#include "dexelMapCommand.h"
#include "dexelOperand.h"
#include "dexelSlicePreview.h"

namespace dexel::cli
{
namespace
{
using detail::Task;

/** For a file that is held whole: the points of the progress bar at which reading and the step end. */
constexpr double ReadingDone = 0.2;
constexpr double StepDone = 0.8;

/** Returns the slices [first, past) of a box. */
Box
Slices(Box box, std::int64_t first, std::int64_t past)
{
  box.start[2] = first;
  box.size[2] = past - first;
  return box;
}

/** Returns the slices of the input that decide those of `output`. There is at least one, even beyond the input's ends.
 */
Box
FindNeededSlices(const detail::Step & step, const Grid & grid, const Box & output)
{
  const std::int64_t last = PastOf(grid.box) - 1;
  const Box near = Slices(grid.box, std::min(output.start[2], last), std::max<std::int64_t>(PastOf(output), 1));
  const Box needed = FindNeededInput(step, grid, near);
  return Slices(grid.box, needed.start[2], PastOf(needed));
}

/** Returns the largest chunk of the output, from slice `first` on, that the input's slices before `held` decide. */
Box
FindChunk(const detail::Step & step, const Grid & grid, const Box & output, std::int64_t first, std::int64_t held)
{
  std::int64_t past = held == PastOf(grid.box) ? PastOf(output) : held;
  while (past > first + 1 && PastOf(FindNeededSlices(step, grid, Slices(output, first, past))) > held)
  {
    --past;
  }
  return Slices(output, first, past);
}

/** Returns the bounds of the labels that act. An image that does not fit in memory is read to its end for this, and
 * opened again. */
Box
ScanForBounds(io::LabelReader & reader, const Options & options, const Context & context)
{
  const std::int64_t slices = PastOf(reader.GetHeader().grid.box);
  Box                bounds;
  int                chunks = 0;
  for (std::int64_t first = 0; first < slices; ++chunks)
  {
    const std::int64_t past = reader.Advance(first, first + 1, options.memory, context);
    bounds = Enclose(bounds, detail::FindBounds(reader.Get(first, past, context), reader.GetChosen()));
    first = past;
  }
  if (chunks > 1)
  {
    reader = io::LabelReader(options.input, options.selection, context);
  }
  return bounds;
}

/** Returns the share of the progress bar for the slices of a box before `slice`. Reading, the step and writing each
 * have a third of the bar. */
double
ShareBefore(std::int64_t slice, const Box & box)
{
  return static_cast<double>(slice - box.start[2]) / static_cast<double>(3 * box.size[2]);
}

Summary
StreamImage(const Options & options, const Outputs & outputs, const Task & task)
{
  const Context        aside = task.Aside().ToContext();
  const detail::Step & step = options.step;
  io::LabelReader      reader(options.input, SelectionOfA(options), aside);
  io::ImageHeader      header = reader.GetHeader();
  const Grid           grid = header.grid;
  Operand              operand(options, grid, false, aside);
  const auto           companions = ReadCompanions(options, grid, aside);
  const auto           edge = ReadScanEdge(options.input, options.selection, options, aside);
  detail::Wanted       wanted = DescribeOutput(detail::ValueKind::Image, header, options, outputs, aside);

  NoteLimitsOfInput(header, options, aside);
  if (reader.DropsSegments() && step.operation != "convert")
  {
    task.Note("segments-dropped", "only the chosen segments are kept, since the output has no layers");
  }
  if (step.pad && options.mask.empty())
  {
    header.grid.box = FindPaddedBox(step, grid, ScanForBounds(reader, options, aside), wanted.limit);
  }
  header.dicom = outputs.dicom;
  const Box output = header.grid.box;

  io::LabelWriter  writer(header, *outputs.result);
  detail::Job      job(detail::FrontEnd::Program, header.grid);
  io::SlicePreview preview;
  std::int64_t     voxels = 0;
  for (std::int64_t first = output.start[2]; first < PastOf(output); first = PastOf(*wanted.box))
  {
    // A chunk is at least as thick as the slices that it needs beyond itself, or they would be most of the work.
    const std::int64_t leastPast =
      std::min(first + FindNeededSlices(step, grid, Slices(output, first, first + 1)).size[2], PastOf(output));
    const Box    least = FindNeededSlices(step, grid, Slices(output, first, leastPast));
    const double written = 2 * ShareBefore(first, output);
    std::int64_t held =
      reader.Advance(least.start[2], PastOf(least), options.memory, task.Part(written, written + 1.0 / 3).ToContext());
    const double read = ShareBefore(held, grid.box);
    held = operand.Advance(least.start[2], PastOf(least), held, aside);

    wanted.box = FindChunk(step, grid, output, first, held);
    const Box                part = FindNeededSlices(step, grid, *wanted.box);
    const detail::LabelImage input{ reader.Get(part.start[2], PastOf(part), aside), reader.GetChosen(), edge };
    const Task               rest = task.Part(read + written, read + 2 * ShareBefore(PastOf(*wanted.box), output));
    const detail::Result     result =
      job.Run(step, { input, operand.Get(part, aside), companions }, wanted, rest.Part(0, 0.5).ToContext());

    const Labels & labels = std::get<detail::LabelImage>(result.value).labels;
    writer.Append(labels, rest.Part(0.5, 1).ToContext());
    voxels += CountForeground(labels, aside);
    if (outputs.preview != nullptr)
    {
      preview.Offer(input.labels, labels, aside);
    }
  }

  Summary summary;
  summary.output = options.output;
  summary.voxels = voxels;
  FinishJob(job, summary, options, aside);
  if (outputs.preview != nullptr)
  {
    outputs.preview->Write(preview.Draw());
  }
  return summary;
}

/** Returns a PNG of the layer that has changed most. */
std::string
DrawLayers(const detail::Result & result, const Context & context)
{
  const std::vector<Labels> & after = std::get<detail::Segmentation>(result.value).layers;
  // If layers were dropped, those that are left can no longer be matched with what they were.
  std::vector<Labels> before = result.layersBefore.size() > after.size() ? after : result.layersBefore;
  before.resize(after.size(), after[0].Select({ 0 }, detail::Quietly(context)));

  io::SlicePreview preview;
  for (std::size_t layer = 0; layer < after.size(); ++layer)
  {
    preview.Offer(before[layer], after[layer], context);
  }
  return preview.Draw();
}

/** For an input that has layers, or one that is to become a segment. */
Summary
RunOnWholeFile(const std::optional<io::Segmentation> & file,
               const Options &                         options,
               const Outputs &                         outputs,
               const Task &                            task)
{
  const Context   aside = task.Aside().ToContext();
  detail::Inputs  inputs;
  io::ImageHeader header;
  if (file)
  {
    inputs.first = static_cast<const detail::Segmentation &>(*file);
    header = file->header;
    NoteLimitsOfInput(header, options, aside);
    if (!options.refine.empty())
    {
      std::get<detail::Segmentation>(inputs.first).edge =
        ReadScanEdge(options.input, options.selection, options, aside);
    }
  }
  else
  {
    const detail::LabelImage image =
      ReadLabelImage(options.input, SelectionOfA(options), options, task.Part(0, ReadingDone).ToContext());
    inputs.first = image;
    header.grid = image.labels.GetGrid();
  }
  inputs.second = Operand(options, header.grid, file && !file->channels, aside).Get(header.grid.box, aside);
  inputs.companions = ReadCompanions(options, header.grid, aside);

  detail::Job          job(detail::FrontEnd::Program);
  const detail::Wanted wanted = DescribeOutput(detail::ValueKind::Segmentation, header, options, outputs, aside);
  const detail::Result result = job.Run(options.step, inputs, wanted, task.Part(ReadingDone, StepDone).ToContext());
  Summary              summary = WriteImageResult(result, file, options, outputs, task.Part(StepDone, 1).ToContext());
  FinishJob(job, summary, options, aside);
  if (outputs.preview != nullptr)
  {
    outputs.preview->Write(DrawLayers(result, aside));
  }
  return summary;
}

/** For a step that gives the labels new values, so that the header is not known before it has run. */
Summary
RunRenumbering(const Options & options, const Outputs & outputs, const Task & task)
{
  const Context            aside = task.Aside().ToContext();
  const detail::LabelImage image =
    ReadLabelImage(options.input, SelectionOfA(options), options, task.Part(0, ReadingDone).ToContext());
  detail::Job          job(detail::FrontEnd::Program);
  const detail::Result result = job.Run(options.step, { image }, {}, task.Part(ReadingDone, StepDone).ToContext());
  Summary summary = WriteImageResult(result, std::nullopt, options, outputs, task.Part(StepDone, 1).ToContext());
  FinishJob(job, summary, options, aside);

  const Labels &    pieces = std::get<detail::LabelImage>(result.value).labels;
  const std::size_t count = pieces.Summarize(aside).size();
  summary.report = detail::Text("pieces: ", count, '\n');
  summary.reportAsJson = detail::Text("{\"pieces\": ", count, '}');
  if (outputs.preview != nullptr)
  {
    io::SlicePreview preview;
    preview.Offer(image.labels.Select(image.chosen, aside), pieces, aside);
    outputs.preview->Write(preview.Draw());
  }
  return summary;
}

} // namespace

Summary
RunImageCommand(const Options & options, const Outputs & outputs, const Context & context)
{
  if (options.command == Command::Info)
  {
    const std::string description = DescribeImage(options, context);
    return options.json ? Summary{ "", description } : Summary{ description };
  }
  if (OperationOf(options).toMap != nullptr)
  {
    return RunMapCommand(options, outputs, context);
  }
  if (OperationOf(options).compare != nullptr)
  {
    return RunCompareCommand(options, context);
  }
  const Task task(context);
  if (OperationOf(options).renumbers)
  {
    return RunRenumbering(options, outputs, task);
  }
  const auto file =
    ReadSegmentation(options.input, SelectionOfA(options), task.Part(0, ReadingDone).ToContext(), options.output);
  return file || EditsSegments(options) ? RunOnWholeFile(file, options, outputs, task)
                                        : StreamImage(options, outputs, task);
}

} // namespace dexel::cli
