// Commands from image to image. A plain image is worked on in chunks of slices, which for most is one chunk.
#include "dexelStep.h"

namespace dexel::cli
{
namespace
{
using detail::Task;

/** The box that --pad asks for. An image that is not held whole is read to its end for this, and opened again. */
Box
FindPaddedBox(io::LabelReader & reader, const Step & step, const Context & context)
{
  const Box whole = reader.GetHeader().grid.box;
  Box       padded = whole;
  for (std::int64_t first = 0;;)
  {
    const std::int64_t past = reader.Advance(first, first + 1, step.options.memory, context);
    padded = Enclose(padded, step.Grown(reader.Get(first, past, context)));
    if (past == PastOf(whole))
    {
      if (first > 0)
      {
        reader = io::LabelReader(step.options.input, step.options.selection, context);
      }
      return padded;
    }
    first = past;
  }
}

/** The largest chunk from `first` on that the slices before `held` decide. */
Box
FindChunk(const Step & step, const Grid & grid, const Box & output, std::int64_t first, std::int64_t held)
{
  std::int64_t past = held == PastOf(grid.box) ? PastOf(output) : held;
  while (past > first + 1 && PastOf(step.Needs(grid, Slices(output, first, past))) > held)
  {
    --past;
  }
  return Slices(output, first, past);
}

std::string
RunOnImage(const Options & options, const Outputs & outputs, const Task & task)
{
  const Context   aside = task.Part(0, 0).ToContext();
  io::LabelReader reader(options.input, SelectionOfA(options), aside);
  io::ImageHeader header = reader.GetHeader();
  const Grid      grid = header.grid;
  const Step      step{ options, reader.GetChosen(), options.selection.binary };
  Operand         operand(options, grid, aside);

  NoteOwnGrid(header, options, aside);
  if (reader.DropsSegments() && options.command != Command::Convert)
  {
    detail::Note(aside, "segments-dropped", "only the chosen segments are kept, since the output has no layers");
  }
  header.grid.box = options.pad ? FindPaddedBox(reader, step, aside) : grid.box;
  header.dicom = outputs.dicom;
  const Box       output = header.grid.box;
  io::LabelWriter writer(header, *outputs.result);
  Tally           tally(options, outputs, header.grid);
  // Reading, working and writing each have a third of the bar.
  const auto share = [](std::int64_t slice, const Box & box) {
    return static_cast<double>(slice - box.start[2]) / static_cast<double>(3 * box.size[2]);
  };
  for (std::int64_t first = output.start[2]; first < PastOf(output);)
  {
    // A chunk is at least as thick as the slices that it needs beyond itself, or they would be most of the work.
    const std::int64_t least =
      std::min(first + step.Needs(grid, Slices(output, first, first + 1)).size[2], PastOf(output));
    const Box    needed = step.Needs(grid, Slices(output, first, least));
    const double done = 2 * share(first, output);
    std::int64_t held =
      reader.Advance(needed.start[2], PastOf(needed), options.memory, task.Part(done, done + 1.0 / 3).ToContext());
    const double read = done + share(held, grid.box);
    held = operand.Advance(needed.start[2], PastOf(needed), held, aside);

    const Box    chunk = FindChunk(step, grid, output, first, held);
    const Box    part = step.Needs(grid, chunk);
    const Labels input = reader.Get(part.start[2], PastOf(part), aside);
    const Task   rest = task.Part(read, read + 2 * share(PastOf(chunk), output) - done);
    const Labels result = step.Run(tally.job, input, operand, chunk, rest.Part(0, 0.5).ToContext());
    writer.Append(result, rest.Part(0.5, 1).ToContext());
    tally.Add(input, result, aside);
    first = PastOf(chunk);
  }
  return tally.Finish(aside);
}

} // namespace

std::string
RunImageCommand(const Options & options, const Outputs & outputs, const Context & context)
{
  if (options.command == Command::Info)
  {
    return DescribeImage(options, context);
  }
  const Task          task(context);
  const Context       reading = task.Part(0, 0.2).ToContext();
  const io::Selection selection = SelectionOfA(options);
  auto                segmentation = ReadSegmentation(options.input, selection, reading, options.output);
  if (!options.name.empty() && segmentation)
  {
    AddSegment(*segmentation, options.name, reading);
  }
  else if (!options.name.empty())
  {
    segmentation = io::ToSegmentation(ReadLabels(options.input, selection, reading), options.name, reading);
  }
  if (segmentation)
  {
    return RunOnSegmentation(std::move(*segmentation), options, outputs, task.Part(0.2, 1));
  }
  return RunOnImage(options, outputs, task);
}

} // namespace dexel::cli
