// Takes segments out of a segmentation and puts them back. They are told apart by their places in its list, since a
// file may have one name twice.
#include "dexelSingleSegment.h"

#include "Storage/dexelLabelData.h"
#include "dexelOperationTable.h"
#include "dexelPlacement.h"

namespace dexel::detail
{
namespace
{

/** Returns all the labels as label 1 of this pixel type. */
Labels
ToMask(const Labels & labels, PixelType type, const Context & context)
{
  LabelData data = LabelData::Of(labels.Merge(1, Quietly(context)));
  data.type = type;
  return data.ToLabels();
}

Segmentation
Alone(const SingleSegment & single)
{
  Segment segment{ 0, 1, { { "Name", single.name } } };
  segment.contours = single.contours;
  Segmentation segmentation{ { segment }, { single.labels } };
  segmentation.fromDicom = single.fromDicom;
  segmentation.hasChoice = true;
  return segmentation;
}

/** Chooses the segments for whose index the test holds. */
template <typename TTest>
void
Choose(Segmentation & segmentation, const TTest & test)
{
  segmentation.hasChoice = false;
  for (std::size_t i = 0; i < segmentation.segments.size(); ++i)
  {
    segmentation.segments[i].chosen = test(i);
    segmentation.hasChoice = segmentation.hasChoice || !test(i);
  }
}

void
ChooseAll(Segmentation & segmentation)
{
  Choose(segmentation, [](std::size_t) { return true; });
}

/** Returns the voxels on the grid of the segmentation, which first grows to hold them all. */
Labels
MakeRoomFor(const Labels & voxels, Segmentation & segmentation, const Context & context)
{
  Grid      grid = segmentation.layers[0].GetGrid();
  const Box before = grid.box;
  grid.box = FindPlacement(voxels.GetGrid(), grid).box;
  const Labels placed = PlaceOnGrid(voxels, grid, context);
  const Box    box = Enclose(before, FindBounds(placed, {}));
  if (!(box == before))
  {
    for (Labels & layer : segmentation.layers)
    {
      layer = layer.Reframe(box, context);
    }
  }
  return placed.Reframe(box, context);
}

} // namespace

SingleSegment
TakeSegment(const Segmentation & segmentation, std::size_t index, const Context & context)
{
  const Segment & segment = segmentation.segments.at(index);
  const Labels    voxels = segmentation.layers[segment.layer].Select({ segment.label }, Quietly(context));
  return { { ToMask(voxels, PixelType::UInt8, context) }, segment.contours, segment.GetName(), segmentation.fromDicom };
}

void
PutSegment(Segmentation & segmentation, std::size_t index, const SingleSegment & segment, const Context & context)
{
  // The work is done on a copy, so that a failure changes nothing.
  Segmentation           edited = segmentation;
  std::vector<Segment> & segments = edited.segments;
  const Context          quiet = Quietly(context);
  const Labels voxels = MakeRoomFor(ToMask(segment.labels, edited.layers[0].GetPixelType(), quiet), edited, quiet);
  if (index == segments.size())
  {
    AddSegment(edited, segment.name, voxels, false, context).contours = segment.contours;
  }
  else
  {
    // AddSegment replaces the first segment of a name.
    std::swap(segments[0], segments.at(index));
    if (segment.contours && segment.contours != segments[0].contours)
    {
      // New contours may hold the same voxels, which then cannot tell that the segment has changed.
      segments[0].asRead = Labels();
    }
    AddSegment(edited, segments[0].GetName(), voxels, true, context).contours = segment.contours;
    std::swap(segments[0], segments[index]);
  }
  ChooseAll(edited);
  segmentation = std::move(edited);
}

void
RemoveSegment(Segmentation & segmentation, std::size_t index, const Context & context)
{
  Segmentation edited = segmentation;
  Choose(edited, [&](std::size_t i) { return i != index; });
  KeepChosen(edited, Quietly(context));
  ChooseAll(edited);
  segmentation = std::move(edited);
}

void
DescribeSegment(Segmentation & segmentation, std::size_t index, const Step & step, const Context & context)
{
  if (step.segments.type.empty() && !step.segments.colour)
  {
    return;
  }
  Segmentation edited = segmentation;
  Choose(edited, [&](std::size_t i) { return i == index; });
  const Result result =
    RunJob(FrontEnd::Python, step, { edited }, { ValueKind::Segmentation }, WithoutProgress(context));
  segmentation = std::get<Segmentation>(result.value);
  ChooseAll(segmentation);
}

void
TreatAsSegment(const Step &          step,
               const SingleSegment & first,
               const SingleSegment * second,
               Inputs &              inputs,
               Wanted &              wanted)
{
  const OperationSpec & operation = GetOperation(step.operation);
  const bool            keepsSegment = operation.offset || operation.boolean || step.operation == "islands" ||
                            step.operation == "fill" || step.operation == "convert";
  if (second != nullptr && (keepsSegment || operation.compare != nullptr))
  {
    inputs.second = Alone(*second);
  }
  if (!keepsSegment || wanted.target)
  {
    return;
  }
  inputs.first = Alone(first);
  if (wanted.kind == ValueKind::Image)
  {
    wanted.kind = ValueKind::Segmentation;
    wanted.holdsContours = first.contours != nullptr;
  }
}

} // namespace dexel::detail
