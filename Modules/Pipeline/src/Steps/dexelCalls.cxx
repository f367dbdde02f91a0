// Gives an operation its inputs: an image split by the choice of labels, or a surface that is made when it is needed.
#include "Steps/dexelCalls.h"

#include "Offset/dexelLabelSurfaces.h"
#include "Operations/dexelLabelQueries.h"
#include "Steps/dexelFindGreyEdge.h"

namespace dexel::detail
{

void
NoteNegativeLabels(const Task & task)
{
  task.Note("negative-values",
            "the image holds negative values, as a CT or an \"ignore\" mark does, and each is taken as a label; choose "
            "labels with ",
            OptionName{ "label" },
            ", or make a mask with ",
            OptionName{ "threshold" });
}

ChosenLabels
VoxelCall::SplitImage() const
{
  const LabelData & all = LabelData::Of(image.labels);
  if (image.chosen.empty() && HoldsNegative(all))
  {
    NoteNegativeLabels(task);
  }
  ChosenLabels split = SplitByChoice(all, image.chosen, step.binary, task.Aside());
  // The labels that a union chooses are those of B. A need not have them.
  if (GetOperation(step.operation).boolean != Boolean::Union)
  {
    log.RecordChoice(image.chosen, split.chosen);
  }
  return split;
}

LabelData
VoxelCall::PlaceBeside(const LabelImage & other, const Box & box, const char * name) const
{
  const Task aside = task.Aside();
  Grid       grid = image.labels.GetGrid();
  grid.box = box;
  return PlaceOperand(other.labels.Select(other.chosen, aside.ToContext()), grid, log.GetWholeGrid(grid), name, aside);
}

Mesh
MakeSurface(const LabelImage & image, const Context & context)
{
  const std::optional<GreyEdge> edge = FindGreyEdge(image);
  return edge ? ToGreyMesh(image.labels, *edge, context) : ToMesh(image.labels, context);
}

const Mesh &
SurfaceCall::GetSurface(std::size_t index)
{
  SurfaceInput & input = inputs.at(index);
  if (!input.mesh)
  {
    input.mesh = ShareMesh(MakeSurface(input.image.value(), surfacing.Step(index, inputs.size()).ToContext()));
  }
  return *input.mesh;
}

const Mesh &
SurfaceCall::GetMergedSurface(std::size_t index)
{
  SurfaceInput & input = inputs.at(index);
  if (input.image && !input.mesh)
  {
    input.image->labels = input.image->labels.Merge(1, task.Aside().ToContext());
  }
  else if (!input.image && !input.mesh->labels.empty())
  {
    input.mesh = ShareMesh({ input.mesh->vertices, input.mesh->triangles, {} });
  }
  return GetSurface(index);
}

} // namespace dexel::detail
