// Commands from image to image. A plain image is worked on in chunks of slices, which for most is one chunk.
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "dexelCommands.h"
#include "dexelOperand.h"
#include "dexelSlicePreview.h"

namespace dexel::cli
{
namespace
{
using detail::Task;
using detail::Text;

Box
Slices(Box box, std::int64_t first, std::int64_t past)
{
  box.start[2] = first;
  box.size[2] = past - first;
  return box;
}

/** In a union it is B's labels that act, so --label chooses among those. */
io::Selection
SelectionOfA(const Options & options)
{
  io::Selection selection = options.selection;
  selection.labels = IsUnion(options) && !selection.binary ? std::vector<Label>() : selection.labels;
  return selection;
}

/** A command's work on one label image. */
struct Step
{
  const Options &    options;
  std::vector<Label> chosen;
  bool               binary;

  [[nodiscard]] Morphology
  ToMorphology(const std::optional<Labels> & mask) const
  {
    Morphology morphology = options.morphology;
    morphology.labels = chosen;
    morphology.binary = binary;
    morphology.mask = mask;
    return morphology;
  }

  /** The slices of the input that decide those of `output`. There is always one at least. */
  [[nodiscard]] Box
  Needs(const Grid & grid, Box output) const
  {
    const std::int64_t last = PastOf(grid.box) - 1;
    output = Slices(grid.box, std::min(output.start[2], last), std::max<std::int64_t>(PastOf(output), 1));
    const Box needed = options.command == Command::Morphology ? RequiredInput(grid, ToMorphology({}), output) : output;
    return Slices(grid.box, needed.start[2], PastOf(needed));
  }

  [[nodiscard]] Box
  Grown(const Labels & input) const
  {
    const bool grows = options.command == Command::Morphology && options.mask.empty();
    return grows ? PaddedBox(input, ToMorphology({})) : input.GetGrid().box;
  }

  [[nodiscard]] Labels
  Run(const Labels & input, const std::optional<Labels> & operand, const Box & output, const Task & task) const
  {
    if (options.command == Command::Morphology)
    {
      return Apply(input, ToMorphology(operand), output, task.ToContext());
    }
    const Context context = task.Part(0, 0).ToContext();
    const Labels  selected = input.Select(chosen, context);
    Labels        result = binary ? selected.Merge(1, context) : selected;
    if (operand)
    {
      const bool named = IsUnion(options) && !options.selection.segments.empty() && !binary;
      result = Combine(result, named ? operand->Merge(chosen.at(0), context) : *operand, options.boolean, context);

      // Labels that were not chosen stay as they are.
      const Labels rest = Combine(input, selected, Boolean::Difference, context);
      result = chosen.empty() ? result : Combine(rest, result, Boolean::Union, context);
    }
    return result;
  }
};

/** What is said and drawn of the whole, from its chunks or layers. */
class Tally
{
public:
  Tally(const Options & options, const Outputs & outputs, const Box & output)
    : m_Options(options)
    , m_Outputs(outputs)
    , m_Output(output)
  {}

  void
  Add(const Box & grown, const Labels & input, const Labels & result, const Context & context)
  {
    m_Cut = m_Cut || Enclose(m_Output, grown) != m_Output;
    for (const LabelSummary & summary : result.Summarize())
    {
      m_Voxels += summary.voxels;
    }
    if (m_Outputs.preview != nullptr)
    {
      m_Preview.Offer(input, result, context);
    }
  }

  [[nodiscard]] std::string
  Finish(const Task & task) const
  {
    if (m_Cut)
    {
      task.Note("growth was cut off at the edge of the image; --pad keeps it");
    }
    if (m_Voxels == 0)
    {
      task.Note("the result is empty");
    }
    if (m_Outputs.preview != nullptr)
    {
      WritePng(m_Preview.Draw(), *m_Outputs.preview);
    }
    return Text(m_Options.output, ": ", m_Voxels, " foreground voxels\n");
  }

private:
  const Options &  m_Options;
  const Outputs &  m_Outputs;
  Box              m_Output;
  bool             m_Cut = false;
  std::int64_t     m_Voxels = 0;
  io::SlicePreview m_Preview;
};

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

  header.grid.box = options.pad ? FindPaddedBox(reader, step, aside) : grid.box;
  const Box       output = header.grid.box;
  io::LabelWriter writer(header, *outputs.result);
  Tally           tally(options, outputs, output);
  const auto      wanted = IsUnion(options) ? std::vector<Label>() : step.chosen;
  Census          census;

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
    held = operand.Advance(needed.start[2], PastOf(needed), held, options.memory, aside);

    const Box    chunk = FindChunk(step, grid, output, first, held);
    const Box    part = step.Needs(grid, chunk);
    const Labels input = reader.Get(part.start[2], PastOf(part), aside);
    const Task   rest = task.Part(read, read + 2 * share(PastOf(chunk), output) - done);
    const Labels result = step.Run(input, operand.Get(part, aside), chunk, rest.Part(0, 0.5));
    writer.Append(result, rest.Part(0.5, 1).ToContext());
    tally.Add(step.Grown(input), input, result, aside);
    census.Add(input, wanted);
    first = PastOf(chunk);
  }
  census.Require(options.input, wanted, aside);
  operand.Finish(aside);
  return tally.Finish(task);
}

/** Each layer is worked on by itself, since segments in different layers may overlap. */
std::string
RunOnSegmentation(io::Segmentation segmentation, const Options & options, const Outputs & outputs, const Task & task)
{
  const Context aside = task.Part(0, 0).ToContext();
  const Grid    grid = segmentation.header.grid;
  Operand       other(options, grid, aside);
  const auto    operand = other.Get(grid.box, aside);
  other.Finish(aside);
  if (options.command == Command::Convert)
  {
    KeepChosen(segmentation, aside);
  }
  if (options.selection.binary)
  {
    MergeChosen(segmentation, aside);
  }

  std::map<std::size_t, Step> steps;
  Box                         output = grid.box;
  for (std::size_t layer = 0; layer < segmentation.layers.size(); ++layer)
  {
    const Step step{ options, ChosenIn(segmentation, layer), false };
    // B joins one layer only.
    if ((!step.chosen.empty() || segmentation.segments.empty()) && (!IsUnion(options) || steps.empty()))
    {
      steps.emplace(layer, step);
      output = options.pad ? Enclose(output, step.Grown(segmentation.layers[layer])) : output;
    }
  }

  Tally        tally(options, outputs, output);
  const double share = 0.7 / static_cast<double>(segmentation.layers.size());
  for (std::size_t layer = 0; layer < segmentation.layers.size(); ++layer)
  {
    const Labels input = segmentation.layers[layer];
    const auto   step = steps.find(layer);
    const Task   part = task.Part(share * static_cast<double>(layer), share * static_cast<double>(layer + 1));
    const bool   acts = step != steps.end();
    segmentation.layers[layer] = acts ? step->second.Run(input, operand, output, part) : input.Reframe(output, aside);
    tally.Add(acts ? step->second.Grown(input) : grid.box, input, segmentation.layers[layer], aside);
  }
  WriteSegmentation(segmentation, *outputs.result, task.Part(0.7, 1).ToContext());
  return tally.Finish(task);
}
} // namespace

std::string
RunImageCommand(const Options & options, const Outputs & outputs, const Context & context)
{
  if (options.command == Command::Info)
  {
    return DescribeImage(options, context);
  }
  const Task task(context);
  if (io::HoldsSegments(options.output))
  {
    if (auto segmentation = ReadSegmentation(options.input, SelectionOfA(options), task.Part(0, 0.2).ToContext()))
    {
      return RunOnSegmentation(std::move(*segmentation), options, outputs, task.Part(0.2, 1));
    }
  }
  return RunOnImage(options, outputs, task);
}

} // namespace dexel::cli
