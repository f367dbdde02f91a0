// Commands on files of several layers: segmentations, and images with channels.
#include "dexelStep.h"

namespace dexel::cli
{
namespace
{
using detail::Task;

void
Write(io::Segmentation & segmentation, const Options & options, const Outputs & outputs, const Context & context)
{
  if (io::IsDicomPath(options.output))
  {
    segmentation.header.dicom = outputs.dicom;
  }
  WriteSegmentation(segmentation, *outputs.result, context);
}

/** A union that names no segment for B to go into. */
std::string
RunUnion(io::Segmentation segmentation, const Options & options, const Outputs & outputs, const Task & task)
{
  const Context aside = task.Part(0, 0).ToContext();
  const Grid    grid = segmentation.header.grid;
  const Labels  nothing = segmentation.layers[0].Select({ 0 }, detail::Quietly(aside));
  Tally         tally(options, outputs, grid);
  const auto    place = [&](const Labels & labels, const std::vector<Label> & chosen) {
    return io::Naming(options.input + " and " + options.second, [&] {
      return tally.job.Combine(nothing, labels, detail::Combination::Of(Boolean::Union, chosen, false), aside);
    });
  };

  auto other = ReadSegmentation(options.second, SelectionOfB(options), task.Part(0, 0.4).ToContext());
  if (other && !other->channels)
  {
    KeepChosen(*other, aside);
    for (Labels & layer : other->layers)
    {
      layer = place(layer, {});
    }
  }
  else
  {
    Operand operand(options, grid, aside);
    other = io::ToSegmentation(place(*operand.Get(grid.box, aside), operand.GetChosen()), "", aside);
  }

  std::vector<Labels> before = segmentation.layers;
  Unite(segmentation, std::move(*other), aside);
  before.resize(segmentation.layers.size(), nothing);
  for (std::size_t layer = 0; layer < before.size(); ++layer)
  {
    tally.Add(before[layer], tally.job.Choose(segmentation.layers[layer], {}, false, aside), aside);
  }
  Write(segmentation, options, outputs, task.Part(0.7, 1).ToContext());
  return tally.Finish(aside);
}
} // namespace

void
WriteFilled(const Labels & labels, const Options & options, const Outputs & outputs, const Context & context)
{
  const Context aside = detail::Quietly(context);
  auto          input = io::HoldsSegments(options.output) && !io::IsMeshFile(options.input)
                          ? ReadSegmentation(options.input, options.selection, aside)
                          : std::nullopt;
  // Only DICOM's structures move to the grid of --like.
  if (input && !options.name.empty() && (options.like.empty() || !input->header.dicom.source.empty()))
  {
    for (io::Segment & segment : input->segments)
    {
      segment.chosen = false;
    }
    AddSegment(*input, options.name, aside);
    Unite(*input, io::ToSegmentation(labels, options.name, aside), aside);
    Write(*input, options, outputs, context);
    return;
  }
  if (input && input->segments.size() > 1)
  {
    detail::Note(
      context,
      "segments-dropped",
      "by way of a mesh, the output holds the result alone; --name keeps the other segments, on their own grid");
  }
  io::WriteLabels(labels, *outputs.result, context, options.name, outputs.dicom);
}

std::string
RunOnSegmentation(io::Segmentation segmentation, const Options & options, const Outputs & outputs, const Task & task)
{
  const bool channels = segmentation.channels;
  if (IsUnion(options) && !channels && !SelectionOfB(options).binary)
  {
    return RunUnion(std::move(segmentation), options, outputs, task);
  }
  const Context aside = task.Part(0, 0).ToContext();
  const Grid    grid = segmentation.header.grid;
  Operand       operand(options, grid, aside);
  NoteOwnGrid(segmentation.header, options, aside);
  if (options.command == Command::Convert && !channels && options.name.empty())
  {
    KeepChosen(segmentation, aside);
  }
  if (options.selection.binary && !channels)
  {
    MergeChosen(segmentation, aside);
  }

  std::map<std::size_t, Step> steps;
  Box                         output = grid.box;
  for (std::size_t layer = 0; layer < segmentation.layers.size(); ++layer)
  {
    const Step step{ options,
                     channels ? SelectionOfA(options).labels : ChosenIn(segmentation, layer),
                     channels && options.selection.binary };
    // B joins one layer only.
    if (channels || ((!step.chosen.empty() || segmentation.segments.empty()) && (!IsUnion(options) || steps.empty())))
    {
      steps.emplace(layer, step);
      output = options.pad ? Enclose(output, step.Grown(segmentation.layers[layer])) : output;
    }
  }

  Grid whole = grid;
  whole.box = output;
  Tally        tally(options, outputs, whole);
  const double share = 0.7 / static_cast<double>(segmentation.layers.size());
  for (std::size_t layer = 0; layer < segmentation.layers.size(); ++layer)
  {
    const Labels input = segmentation.layers[layer];
    const auto   step = steps.find(layer);
    const Task   part = task.Part(share * static_cast<double>(layer), share * static_cast<double>(layer + 1));
    const bool   acts = step != steps.end();
    // A segment may be empty, and is still there.
    tally.job.Assume(acts && !channels && !IsUnion(options) ? step->second.chosen : std::vector<Label>());
    segmentation.layers[layer] =
      acts ? step->second.Run(tally.job, input, operand, output, part.ToContext()) : input.Reframe(output, aside);
    tally.Add(input, segmentation.layers[layer], aside);
  }
  Write(segmentation, options, outputs, task.Part(0.7, 1).ToContext());
  return tally.Finish(aside);
}
} // namespace dexel::cli
