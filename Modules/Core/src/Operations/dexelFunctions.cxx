// The public functions on label images. They may be given any part of an image, so they say nothing about the whole,
// such as that the result is empty. The pipeline adds those notes.
#include "Labels/dexelLabelPixels.h"
#include "Labels/dexelOperate.h"
#include "Operations/dexelChosenLabels.h"
#include "Operations/dexelLabelQueries.h"
#include "Pieces/dexelCleaning.h"

namespace dexel
{
using namespace detail;
namespace
{

/** The share of the progress bar that reading pixels takes. */
constexpr double ReadingShare = 0.25;

/** Fills the progress bar, and returns the result. */
Labels
Finish(const LabelData & result, const Task & task)
{
  task.Report(1);
  return result.ToLabels();
}

} // namespace

Labels
Labels::FromPixels(const ConstPixels & pixels, const Grid & grid, Negatives negatives, const Context & context)
{
  const Task        task(context);
  std::atomic<bool> notANumber{ false };
  const LabelRule   rule{ negatives, 0, &notANumber };
  const auto        mask = ReadMask(pixels, grid, rule, task.Part(0, 0.5));
  Labels            labels = mask ? *mask : ReadRuns(pixels, grid, rule, task.Part(0.5, 1));
  if (notANumber)
  {
    task.Note(DescribeNotANumber());
  }
  return labels;
}

Labels
Apply(const Labels & input, const Morphology & morphology, const Context & context)
{
  return Apply(input, morphology, input.GetGrid().box, context);
}

Labels
Apply(const Labels & input, const Morphology & morphology, const Box & output, const Context & context)
{
  RequireValid(morphology);
  const Task         task(WithoutRepeats(context));
  const Task         aside = task.Aside();
  const Grid &       grid = input.GetGrid();
  const ChosenLabels labels = SplitByChoice(LabelData::Of(input), morphology.labels, morphology.binary, aside);

  std::optional<LabelData> mask;
  if (morphology.mask)
  {
    mask = PlaceOperand(*morphology.mask, grid, grid, "the mask", aside);
  }
  const LabelData offset = Reframe(Operate(labels.acting, morphology, Enclose(grid.box, output), task), output, aside);
  return Finish(CompleteOffset(labels, offset, morphology.overwrite, mask, aside), task);
}

Labels
ApplyToPixels(const ConstPixels & pixels,
              const Grid &        grid,
              const Morphology &  morphology,
              const Box &         output,
              const Context &     context)
{
  RequireValid(morphology);
  const Task        task(WithoutRepeats(context));
  const Task        work = task.Part(ReadingShare, 1);
  std::atomic<bool> notANumber{ false };
  const LabelRule   rule{ Negatives::Accept, 0, &notANumber };

  std::optional<Labels> input = ReadMask(pixels, grid, rule, task.Part(0, ReadingShare));
  if (!input && AllLabelsAct(morphology))
  {
    bool negative = false;
    if (const auto result = OperateOnPixels(pixels, grid, morphology, negative, work))
    {
      return Finish(Reframe(*result, output, task.Aside()), task);
    }
  }
  if (!input)
  {
    input = ReadRuns(pixels, grid, rule, work.Part(0, ReadingShare));
  }
  if (notANumber)
  {
    task.Note(DescribeNotANumber());
  }
  return Apply(*input, morphology, output, work.Part(ReadingShare, 1).ToContext());
}

Labels
Combine(const Labels & a, const Labels & b, Boolean operation, const Context & context)
{
  const Task task(context);
  return Finish(CombineChosen(SplitByChoice(LabelData::Of(a), {}, false, task), b, operation, 0, a.GetGrid(), task),
                task);
}

Labels
RemoveIslands(const Labels & input, const Islands & islands, const Context & context)
{
  RequireValid(islands);
  const Task         task(context);
  const ChosenLabels labels = SplitByChoice(LabelData::Of(input), islands.labels, islands.binary, task.Aside());
  return Finish(labels.JoinRest(KeepPieces(labels.acting, islands, { 0, 1, 2 }, task), task.Aside()), task);
}

Labels
FillHoles(const Labels & input, const Holes & holes, const Context & context)
{
  RequireValid(holes);
  const Task         task(context);
  const ChosenLabels labels = SplitByChoice(LabelData::Of(input), holes.labels, holes.binary, task.Aside());
  return Finish(FillChosenHoles(labels, holes, task), task);
}

} // namespace dexel
