// Splits an image by a choice of labels, and joins a result with the rest, by booleans of runs and bits.
#include "Operations/dexelChosenLabels.h"

#include "Operations/dexelLabelQueries.h"
#include "Pieces/dexelCleaning.h"
#include "dexelPlacement.h"

namespace dexel::detail
{
namespace
{

Grid
SwapFirstAxes(Grid grid)
{
  std::swap(grid.box.start[0], grid.box.start[1]);
  std::swap(grid.box.size[0], grid.box.size[1]);
  std::swap(grid.spacing[0], grid.spacing[1]);
  std::swap(grid.axes[0], grid.axes[1]);
  return grid;
}

LabelData
Place(const LabelData & labels, const Grid & grid, const Task & task)
{
  return LabelData::Of(PlaceOnGrid(labels.ToLabels(), grid, task.ToContext()));
}

} // namespace

LabelData
ChosenLabels::JoinRest(const LabelData & result, const Task & task) const
{
  return rest ? LayOver(*rest, result, task) : result;
}

ChosenLabels
SplitByChoice(const LabelData & image, const std::vector<Label> & labels, bool binary, const Task & task)
{
  ChosenLabels split{ image, image, std::nullopt };
  if (!labels.empty())
  {
    split.chosen = Choose(image, labels, Boolean::Intersection, task);
    split.acting = split.chosen;
    split.rest = Choose(image, labels, Boolean::Difference, task);
  }
  if (binary)
  {
    split.acting = split.acting.With(GetMask(split.acting, task), 1);
    if (split.rest && !IsEmpty(Choose(*split.rest, { 1 }, Boolean::Intersection, task)))
    {
      task.Note("label-shared", "label 1 was not chosen, but the merged labels now share its value");
    }
  }
  return split;
}

bool
AllLabelsAct(const Morphology & morphology)
{
  return morphology.labels.empty() && !morphology.binary && !morphology.mask;
}

LabelData
PlaceOperand(const Labels & operand, const Grid & grid, const Grid & whole, const char * name, const Task & task)
{
  const Grid & own = operand.GetGrid();
  try
  {
    if (CountVoxels(whole.box) > 0 && CountVoxels(Overlap(FindPlacement(whole, own).box, own.box)) == 0 &&
        CountVoxels(own.box) > 0)
    {
      task.Note("outside-image", name, " lies wholly outside the image");
    }
    return Place(LabelData::Of(operand), grid, task);
  }
  catch (const Error & error)
  {
    throw Error(Prefixed(Text(name, " does not fit the image: "), error.ToMessage()));
  }
}

LabelData
CompleteOffset(const ChosenLabels &             labels,
               const LabelData &                offset,
               bool                             overwrite,
               const std::optional<LabelData> & mask,
               const Task &                     task)
{
  const Box & output = offset.grid.box;
  LabelData   result = offset;
  if (labels.rest)
  {
    const LabelData rest = Reframe(*labels.rest, output, task);
    result = overwrite ? LayOver(offset, rest, task) : LayOver(rest, offset, task);
  }
  if (!mask)
  {
    return result;
  }
  const SharedBits allowed = GetMask(Reframe(*mask, output, task), task);
  const LabelData  unchanged = Reframe(labels.JoinRest(labels.acting, task), output, task);
  return LayOver(Restrict(result, *allowed, Boolean::Intersection, task),
                 Restrict(unchanged, *allowed, Boolean::Difference, task),
                 task);
}

LabelData
CombineChosen(const ChosenLabels & a,
              const Labels &       b,
              Boolean              operation,
              Label                into,
              const Grid &         whole,
              const Task &         task)
{
  const Task aside = task.Aside();
  LabelData  other = PlaceOperand(b, a.acting.grid, whole, "the second image", aside);
  if (operation != Boolean::Union)
  {
    return a.JoinRest(Restrict(a.acting, *GetMask(other, aside), operation, task), aside);
  }
  if (ReachesOutside(LabelData::Of(b), FindPlacement(whole, b.GetGrid()).box, aside))
  {
    task.Note("cut-off", "the second image reaches past the grid of the first, and was cut off there");
  }
  if (into != 0)
  {
    other = other.With(GetMask(other, aside), into);
  }
  return a.JoinRest(LayOver(a.acting, other, task), aside);
}

LabelData
FillChosenHoles(const ChosenLabels & labels, const Holes & holes, const Task & task)
{
  const Task   aside = task.Aside();
  const Grid & grid = labels.acting.grid;
  if (holes.perSlice && grid.dimension == 2)
  {
    throw Error(Compose("option-not-applicable",
                        OptionName{ "per-slice" },
                        " is for 3-D images, and this one is a single slice; leave it out"));
  }
  if (holes.perSlice != 0)
  {
    return labels.JoinRest(FillCavities(labels.acting, holes, task), aside);
  }
  // Rays run along axis 0, and must lie within the slices. So the image is turned, filled and turned back.
  Holes turned = holes;
  turned.perSlice = 1;
  const LabelData filled = FillCavities(Place(labels.acting, SwapFirstAxes(grid), aside), turned, task);
  return labels.JoinRest(Place(filled, grid, aside), aside);
}

} // namespace dexel::detail
