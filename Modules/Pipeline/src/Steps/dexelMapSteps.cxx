// Hands the labels that act to the engine of a measurement. The labels that were not chosen count as background.
#include "Steps/dexelMapSteps.h"

#include "Distances/dexelCompare.h"
#include "Distances/dexelDistanceMap.h"
#include "Distances/dexelThickness.h"
#include "Walls/dexelWallThickness.h"

#include <cmath>

namespace dexel::detail
{
namespace
{

/** Returns the labels that act. In a map the others are background, so they cannot share a value with these. */
LabelData
TakeActing(VoxelCall & call)
{
  call.image.labels = call.image.labels.Select(call.image.chosen, call.task.Aside().ToContext());
  return call.SplitImage().acting;
}

} // namespace

std::vector<LabelFigures>
MapDistanceOfVoxels(VoxelCall & call, float * map)
{
  const LabelData acting = TakeActing(call);
  MapDistance(acting.ToLabels(), call.step.isSigned ? Inside::Negative : Inside::Zero, map, call.task.ToContext());

  // If one distance is infinite, all are.
  if (CountVoxels(acting.grid.box) > 0 && std::isinf(map[0]))
  {
    call.task.Note(
      "infinite-map", "the image has no ", map[0] > 0 ? "foreground" : "background", ", so every distance is infinite");
  }
  return {};
}

std::vector<LabelFigures>
MapThicknessOfVoxels(VoxelCall & call, float * map)
{
  const bool ofBackground = call.step.ofBackground;
  Labels     labels = TakeActing(call).ToLabels();
  if (ofBackground)
  {
    labels = Complement(labels, call.task.Aside().ToContext());
  }
  call.log.RecordResult(LabelData::Of(labels));

  std::vector<LabelFigures> figures;
  for (const ThicknessSummary & summary : MapThickness(labels, map, call.task.ToContext()))
  {
    if (std::isinf(summary.maximum))
    {
      call.task.Note("infinite-map", "the whole image has one value, so its thickness is infinite");
    }
    figures.push_back(
      { ofBackground ? 0 : summary.label,
        { { "mean", summary.mean }, { "deviation", summary.deviation }, { "maximum", summary.maximum } } });
  }
  return figures;
}

std::vector<LabelFigures>
MapThicknessOfWalls(const Mesh & mesh, const Task & task, std::vector<float> & map)
{
  map = MeasureWalls(mesh, task);
  const std::optional<WallSummary> walls = SummarizeWalls(mesh, map);
  if (!walls)
  {
    task.Note("infinite-map", "no vertex has a wall behind it, so every thickness is infinite");
    return {};
  }
  return { { 0,
             { { "minimum", walls->minimum },
               { "percentile1", walls->firstPercentile },
               { "mean", walls->mean },
               { "deviation", walls->deviation },
               { "maximum", walls->maximum } } } };
}

std::vector<LabelFigures>
CompareVoxels(const Labels & a, const Labels & b, const Step & step, const Task & task)
{
  std::vector<LabelFigures> figures;
  for (const Comparison & one : Compare(a, b, step.tolerance, task.ToContext()))
  {
    figures.push_back({ one.label,
                        { { "dice", one.dice },
                          { "surface_dice", one.surfaceDice },
                          { "hausdorff", one.hausdorff },
                          { "hausdorff95", one.hausdorff95 },
                          { "mean_distance", one.meanDistance },
                          { "gap", one.gap },
                          { "margin", one.margin } } });
    if (one.voxelsInA == 0 || one.voxelsInB == 0)
    {
      figures.back().onlyIn = one.voxelsInA > 0 ? "A" : "B";
    }
  }
  return figures;
}

} // namespace dexel::detail
