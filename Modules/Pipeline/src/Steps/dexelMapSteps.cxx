// Hands the labels that act to the engine of a map. The labels that were not chosen count as background.
#include "Steps/dexelMapSteps.h"

#include "Distances/dexelDistanceMap.h"
#include "Distances/dexelThickness.h"

#include <cmath>

namespace dexel::detail
{

std::vector<LabelFigures>
MapDistanceOfVoxels(VoxelCall & call, float * map)
{
  const LabelData acting = call.SplitImage().acting;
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
  Labels     labels = call.SplitImage().acting.ToLabels();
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

} // namespace dexel::detail
