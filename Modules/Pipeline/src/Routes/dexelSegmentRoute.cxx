// The route from a segmentation to a segmentation. Each layer is a label image, and is worked on by itself, since
// segments in different layers may overlap.
#include "Operations/dexelLabelQueries.h"
#include "Routes/dexelRoutes.h"
#include "Segments/dexelStructureNotes.h"
#include "Steps/dexelOffsetSteps.h"
#include "dexelPlacement.h"

namespace dexel::detail
{
namespace
{

/** Returns the first input as a segmentation. The chosen labels of an image become one segment if the step names it. */
Segmentation
TakeFirstInput(const Request & request)
{
  const Context       aside = request.task.Aside().ToContext();
  const std::string & name = request.step.segments.name;
  const auto *        segmentation = std::get_if<Segmentation>(&request.inputs.first);
  if (segmentation != nullptr)
  {
    Segmentation copy = *segmentation;
    if (!name.empty())
    {
      AddSegment(copy, name, UniteChosen(copy, aside), request.step.segments.replace, aside);
    }
    return copy;
  }

  const LabelImage image = ChooseInImages(request, request.task.Aside())[0].value();
  if (name.empty())
  {
    Segmentation labelled = ToSegmentation(image.labels, name, aside);
    labelled.edge = image.edge;
    NameLooseLabels(labelled);
    ChooseSegments(labelled, image.chosen, {}, request.log.GetFrontEnd(), aside);
    return labelled;
  }
  const Labels chosen = image.labels.Select(image.chosen, aside);
  if (request.operation.boolean != Boolean::Union)
  {
    JobLog choice(request.log.GetFrontEnd(), std::nullopt);
    choice.RecordChoice(image.chosen, LabelData::Of(chosen));
    choice.Finish(aside);
  }
  Segmentation named = ToSegmentation(chosen, name, aside);
  named.hasChoice = true;
  named.edge = image.edge;
  return named;
}

/** A union that names no segment for B to go into. Each segment or label of B joins its own counterpart. */
Result
UniteSegmentations(Segmentation segmentation, const Request & request)
{
  const Context aside = request.task.Aside().ToContext();
  const Labels  nothing = segmentation.layers[0].Select({ 0 }, aside);
  const auto    place = [&](LabelImage image) {
    VoxelCall call{ request.step, { nothing }, std::move(image), request.wanted, request.log, request.task.Aside() };
    return request.operation.onVoxels(call).ToLabels();
  };

  Segmentation other;
  if (const auto * segments = std::get_if<Segmentation>(&*request.inputs.second))
  {
    other = *segments;
    KeepChosen(other, aside);
    for (Labels & layer : other.layers)
    {
      layer = place({ layer });
    }
  }
  else
  {
    LabelImage image = ToLabelImage(*request.inputs.second, false, request.task.Aside());
    if (image.chosen.empty())
    {
      image.chosen = request.step.labels;
    }
    other = ToSegmentation(place(std::move(image)), "", aside);
  }

  std::vector<Labels> before = segmentation.layers;
  Unite(segmentation, std::move(other), aside);
  for (const Labels & layer : segmentation.layers)
  {
    request.log.RecordResult(LabelData::Of(layer));
  }

  // A new role or colour goes to the segments that B has changed. After that, all count as chosen again.
  Result result = DeliverSegments(std::move(segmentation), std::move(before), request);
  for (Segment & segment : std::get<Segmentation>(result.value).segments)
  {
    segment.chosen = true;
  }
  return result;
}

/** Returns, for each layer that the step acts on, the call that does so. */
std::map<std::size_t, VoxelCall>
PrepareLayers(const Segmentation & segmentation, const Step & step, const Wanted & wanted, const Request & request)
{
  const bool isUnion = request.operation.boolean == Boolean::Union;

  std::map<std::size_t, VoxelCall> calls;
  Request layerRequest{ step, request.operation, request.inputs, wanted, request.log, request.task };
  for (std::size_t layer = 0; layer < segmentation.layers.size(); ++layer)
  {
    LabelImage image{ segmentation.layers[layer], ChosenIn(segmentation, layer), segmentation.edge };
    const bool hasChosen = !image.chosen.empty() || segmentation.segments.empty();
    // B joins one layer only.
    if (!segmentation.channels && (!hasChosen || (isUnion && !calls.empty())))
    {
      continue;
    }
    if (!isUnion)
    {
      // A segment may be empty, and is still there.
      request.log.RecordPresent(image.chosen);
    }
    layerRequest.inputs.first = std::move(image);
    const auto [first, second] = ChooseInImages(layerRequest, request.task.Aside());
    if (second)
    {
      // This converts the second input only once.
      layerRequest.inputs.second = *second;
    }
    calls.emplace(layer,
                  VoxelCall{ step,
                             *first,
                             second,
                             wanted,
                             request.log,
                             request.task.Step(layer, segmentation.layers.size()),
                             request.inputs.companions });
  }
  return calls;
}

} // namespace

void
NoteIfAllAreTaken(const Request & request)
{
  const auto * input = std::get_if<Segmentation>(&request.inputs.first);
  if (input != nullptr && !request.step.segments.name.empty() && !input->hasChoice && input->segments.size() > 1)
  {
    request.task.Note("all-segments",
                      "all ",
                      input->segments.size(),
                      " segments of the input are taken together; ",
                      OptionName{ "segment" },
                      " chooses among them");
  }
}

Result
DeliverSegments(Segmentation segmentation, std::vector<Labels> layersBefore, const Request & request)
{
  const SegmentEdits & edits = request.step.segments;
  NoteDoubtfulRole(segmentation, edits.type, request.task);
  NoteEmptiedStructures(segmentation, layersBefore, request.task.Aside());
  for (Segment & segment : segmentation.segments)
  {
    if (segment.chosen && !edits.type.empty())
    {
      segment.fields[RoleField] = edits.type;
    }
    if (segment.chosen && edits.colour)
    {
      segment.fields["Color"] = Text((*edits.colour)[0], ' ', (*edits.colour)[1], ' ', (*edits.colour)[2]);
      segment.fields["ColorAutoGenerated"] = "0";
    }
  }
  if (!edits.dropped.empty())
  {
    const Context aside = request.task.Aside().ToContext();
    if (layersBefore.size() == segmentation.layers.size())
    {
      // The layers as they were must still match those of the result.
      Segmentation before{ segmentation.segments, std::move(layersBefore) };
      DropSegments(before, edits.dropped, aside);
      layersBefore = std::move(before.layers);
    }
    DropSegments(segmentation, edits.dropped, aside);
  }
  return { std::move(segmentation), std::nullopt, std::move(layersBefore) };
}

Result
RunOnSegments(const Request & request)
{
  const Context aside = request.task.Aside().ToContext();
  NoteIfAllAreTaken(request);
  Segmentation segmentation = TakeFirstInput(request);
  Step         step = request.step;
  const bool   isConversion = step.operation == "convert";
  if (!segmentation.channels)
  {
    if (request.operation.boolean == Boolean::Union && !segmentation.hasChoice && !step.binary)
    {
      return UniteSegmentations(std::move(segmentation), request);
    }
    // With a new role or colour, the choice says which segments get it, and the others stay.
    if (isConversion && step.segments.name.empty() && step.segments.type.empty() && !step.segments.colour)
    {
      KeepChosen(segmentation, aside);
    }
    if (step.binary && step.segments.name.empty())
    {
      MergeChosen(segmentation, aside);
    }
    step.binary = false;
  }
  const std::vector<Labels> before = segmentation.layers;
  if (isConversion && !segmentation.channels)
  {
    for (const Labels & layer : before)
    {
      request.log.RecordResult(LabelData::Of(layer));
    }
    return DeliverSegments(std::move(segmentation), before, request);
  }

  // All layers share one grid, so it is padded for all of them.
  Wanted wanted = request.wanted;
  auto   calls = PrepareLayers(segmentation, step, wanted, request);
  Box    output = before[0].GetGrid().box;
  for (const auto & [layer, call] : calls)
  {
    output = Enclose(output, FindOutputBox(call));
  }
  wanted.box = output;

  for (std::size_t layer = 0; layer < before.size(); ++layer)
  {
    Labels & result = segmentation.layers[layer];
    if (const auto found = calls.find(layer); found != calls.end())
    {
      result = request.operation.onVoxels(found->second).ToLabels();
      request.log.RecordResult(LabelData::Of(result));
    }
    else
    {
      result = result.Reframe(output, aside);
    }
  }
  for (Segment & segment : segmentation.segments)
  {
    if (segment.chosen || (step.morphology.overwrite && calls.count(segment.layer) > 0))
    {
      segment.contours.reset();
    }
  }
  return DeliverSegments(std::move(segmentation), before, request);
}

Result
DeliverAsSegment(const Labels & voxels, const Request & request)
{
  const Context        aside = request.task.Aside().ToContext();
  const SegmentEdits & edits = request.step.segments;
  const auto *         input = std::get_if<Segmentation>(&request.inputs.first);
  // Only DICOM's structures are read onto a grid that was asked for.
  if (input != nullptr && !edits.name.empty() && (!request.wanted.grid || input->fromDicom))
  {
    NoteIfAllAreTaken(request);
    Segmentation segmentation = *input;
    const Grid & grid = input->layers[0].GetGrid();
    const Labels placed = PlaceOperand(voxels, grid, grid, "the result", request.task.Aside()).ToLabels();
    AddSegment(segmentation, edits.name, placed, edits.replace, aside);
    return DeliverSegments(std::move(segmentation), input->layers, request);
  }
  if (input != nullptr && input->segments.size() > 1)
  {
    request.task.Note("segments-dropped",
                      "by way of a mesh, the output holds the result alone; ",
                      OptionName{ "name" },
                      " keeps the other segments, on their own grid");
  }
  Segmentation segmentation = ToSegmentation(voxels, edits.name, aside);
  NameLooseLabels(segmentation);
  return DeliverSegments(std::move(segmentation), {}, request);
}

} // namespace dexel::detail
