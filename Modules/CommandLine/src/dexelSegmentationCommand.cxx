// Commands on files of several layers: segmentations, and images with channels.
#include "dexelStep.h"

namespace dexel::cli
{
using detail::Task;

std::string
RunOnSegmentation(io::Segmentation segmentation, const Options & options, const Outputs & outputs, const Task & task)
{
  const Context aside = task.Part(0, 0).ToContext();
  const Grid    grid = segmentation.header.grid;
  Operand       operand(options, grid, aside);
  const bool    channels = segmentation.channels;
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
  if (io::IsDicomPath(options.output))
  {
    segmentation.header.dicom = outputs.dicom;
  }
  WriteSegmentation(segmentation, *outputs.result, task.Part(0.7, 1).ToContext());
  return tally.Finish(aside);
}
} // namespace dexel::cli
