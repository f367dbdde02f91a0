// The route for the structures of a structure set, which works on their contours and not on their voxels. A result that
// stays a structure gets its voxels from its new contours. A mesh is made from the structure's loft.
#include "Cast/dexelMeshSpace.h"
#include "Margins/dexelPatientSides.h"
#include "Operations/dexelLabelQueries.h"
#include "Routes/dexelRoutes.h"
#include "Steps/dexelOffsetPlan.h"
#include "Structures/dexelPlanarContours.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dexel::detail
{
namespace
{

using SharedContours = std::shared_ptr<const PlanarContours>;

SharedContours
ShareContours(PlanarContours && contours)
{
  return std::make_shared<const PlanarContours>(std::move(contours));
}

/** Returns the value as a segmentation if it has chosen segments, each with contours and a layer of its own. */
const Segmentation *
AsStructures(const Value & value)
{
  const auto * segmentation = std::get_if<Segmentation>(&value);
  // A scan's grey edge, if one was asked for, places the surface in place of the contours.
  if (segmentation == nullptr || segmentation->edge)
  {
    return nullptr;
  }
  std::vector<std::size_t> segmentsInLayer(segmentation->layers.size());
  for (const Segment & segment : segmentation->segments)
  {
    ++segmentsInLayer[segment.layer];
  }
  bool anyChosen = false;
  for (const Segment & segment : segmentation->segments)
  {
    if (segment.chosen && (!segment.contours || segmentsInLayer[segment.layer] > 1))
    {
      return nullptr;
    }
    anyChosen = anyChosen || segment.chosen;
  }
  return anyChosen ? segmentation : nullptr;
}

bool
IsCleaning(const Step & step)
{
  return step.operation == "islands" || step.operation == "fill";
}

SharedContours
UniteChosenContours(const Segmentation & structures, const Task & task)
{
  SharedContours united;
  for (const Segment & segment : structures.segments)
  {
    if (segment.chosen && united)
    {
      united = ShareContours(CombineContours(*united, *segment.contours, Boolean::Union, task.Aside().ToContext()));
    }
    else if (segment.chosen)
    {
      united = segment.contours;
    }
  }
  assert(united);
  return united;
}

/** Cuts B at the scan's planes, and gives a note if that loses it, or loses a part of a union. */
SharedContours
SliceOperand(const Mesh & mesh, const PlanarContours & like, const Request & request)
{
  const Task     aside = request.task.Aside();
  SharedContours contours = ShareContours(SliceMesh(mesh, like, aside.ToContext()));
  if (const std::optional<Message> misplaced = CheckMeshSpace(mesh, like.grid))
  {
    aside.Note(*misplaced);
  }
  const auto isBeyondScan = [&](const Vector & vertex) {
    const double height = ToScanAxes(like.grid, vertex)[2];
    return height < like.heights.front() - like.grid.spacing[2] || height > like.heights.back() + like.grid.spacing[2];
  };
  if (HasNoContours(*contours) && !mesh.triangles.empty())
  {
    aside.Note("no-overlap", "the second input meets none of the scan's slices, so it counts as empty");
  }
  else if (request.operation.boolean == Boolean::Union &&
           std::any_of(mesh.vertices.begin(), mesh.vertices.end(), isBeyondScan))
  {
    aside.Note("cut-off", "B was cut off where the scan ends, since contours can lie only on its slices");
  }
  return contours;
}

/** Returns B of a boolean, or the mask of an offset, as contours. Those of a label image follow its smooth surface,
 * which holds the centres of just its voxels. */
SharedContours
TakeSecondInput(const Request & request, const PlanarContours & like)
{
  if (!request.inputs.second)
  {
    return nullptr;
  }
  const Value & second = *request.inputs.second;
  const Task    aside = request.task.Aside();
  if (const Segmentation * structures = AsStructures(second))
  {
    return UniteChosenContours(*structures, aside);
  }
  if (const auto * mesh = std::get_if<SharedMesh>(&second))
  {
    return SliceOperand(**mesh, like, request);
  }
  LabelImage image = ToLabelImage(second, true, aside);
  if (image.chosen.empty() && request.operation.boolean == Boolean::Union)
  {
    image.chosen = request.step.labels;
  }
  image.labels = image.labels.Select(image.chosen, aside.ToContext());
  request.log.RecordChoice(image.chosen, LabelData::Of(image.labels));
  image.labels = image.labels.Merge(1, aside.ToContext());
  const Mesh surface = IsEmpty(LabelData::Of(image.labels)) ? Mesh() : MakeSurface(image, aside.ToContext());
  return SliceOperand(surface, like, request);
}

/** Returns the depth that an erosion has taken from each side of a structure. */
Radii
MeasureLoss(const PlanarContours & before, const PlanarContours & after, const Morphology & erosion)
{
  // Within a slice, a pointed end recedes further than the depth that it has lost.
  const Radii asked = erosion.shape.Resolve(before.grid);
  Radii       loss = MeasureReach(after, before);
  for (int axis = 0; axis < 2; ++axis)
  {
    loss.lower[axis] = std::min(loss.lower[axis], asked.lower[axis]);
    loss.upper[axis] = std::min(loss.upper[axis], asked.upper[axis]);
  }

  // A structure that runs on past the end of the scan has no side there.
  if (erosion.border == Border::Foreground && !before.regions.front().empty())
  {
    loss.lower[2] = std::nan("");
  }
  if (erosion.border == Border::Foreground && !before.regions.back().empty())
  {
    loss.upper[2] = std::nan("");
  }
  return loss;
}

/** Records the margin that an offset has delivered, if it has one. */
void
RecordMargin(const PlanarContours & before, const PlanarContours & after, const OffsetPlan & plan, JobLog & log)
{
  const std::optional<Morphology> margin = plan.FindMargin();
  if (!margin || HasNoContours(before) || HasNoContours(after))
  {
    return;
  }
  const Grid & grid = before.grid;
  MarginOrder  order{ AskedMargins(margin->shape, grid) };
  if (!plan.measuring.roundOutward)
  {
    const Vector oneSlice{ 0, 0, grid.spacing[2] };
    order.rounding = ToMargins({ oneSlice, oneSlice }, grid);
  }
  const bool  grows = margin->operation == Operation::Dilate;
  const Radii reach = grows ? MeasureReach(before, after) : MeasureLoss(before, after, *margin);
  log.GetMargins().Record(order, { { 0, ToMargins(reach, grid) } });
}

/** Does the step's offset or boolean. `second` is B or the mask, and may be null. */
SharedContours
Operate(const SharedContours & input, const SharedContours & second, const Request & request, const Task & task)
{
  if (request.operation.boolean)
  {
    return ShareContours(CombineContours(*input, *second, *request.operation.boolean, task.ToContext()));
  }
  if (!request.operation.offset)
  {
    return input;
  }
  const OffsetPlan      plan = PlanOffset(request.step);
  const ContourRounding rounding = plan.measuring.roundOutward ? ContourRounding::Outward : ContourRounding::Nearest;
  const Context         aside = task.Aside().ToContext();
  PlanarContours        result;
  if (plan.inner)
  {
    result = HollowContours(*input, *plan.inner, plan.outer, rounding, task.ToContext());
  }
  else
  {
    result = OffsetContours(*input, plan.outer, rounding, task.ToContext());
  }
  if (second)
  {
    result = ConfineContours(*input, result, *second, aside);
  }
  RecordMargin(*input, result, plan, request.log);
  return ShareContours(std::move(result));
}

/** Returns whether some contours lie beyond the edge of the scan's slices, by more than rounding could put them. */
bool
ReachesBeyondImage(const PlanarContours & contours)
{
  const Bounds bounds = BoundsOfLoft(contours);
  const Grid & grid = contours.grid;
  bool         isBeyond = false;
  for (std::size_t axis = 0; axis < 2; ++axis)
  {
    const auto first = static_cast<double>(grid.box.start[axis]);
    const auto count = static_cast<double>(grid.box.size[axis]);
    isBeyond = isBeyond || bounds.lower[axis] < (first - 1) * grid.spacing[axis] ||
               bounds.upper[axis] > (first + count) * grid.spacing[axis];
  }
  return isBeyond;
}

/** Gives new contours to a segment that has a layer of its own, and fills that layer from them. */
void
SetContours(Segmentation & structures, Segment & segment, SharedContours contours, const Task & task)
{
  Labels &        layer = structures.layers[segment.layer];
  const LabelData old = LabelData::Of(layer);
  layer = old.With(Share(FillContours(*contours, old.grid, task.Aside().ToContext())), segment.label).ToLabels();
  segment.contours = std::move(contours);
  // A small change may leave the voxels as they were, so they can no longer tell that the segment has changed.
  segment.asRead = Labels();
}

/** The route between segmentations matches the segments of a union by their names. This gives contours to those that it
 * has joined or added, where a name stands for one segment on each side. */
Result
UniteByName(const Segmentation & first, const Segmentation & second, const Request & request)
{
  Result         result = RunOnSegments(request);
  Segmentation & united = std::get<Segmentation>(result.value);
  const auto     findNamed = [](const Segmentation & segmentation, const std::string & name) {
    std::vector<const Segment *> found;
    for (const Segment & segment : segmentation.segments)
    {
      if (segment.chosen && segment.GetName() == name)
      {
        found.push_back(&segment);
      }
    }
    return found;
  };
  for (Segment & segment : united.segments)
  {
    const auto own = findNamed(first, segment.GetName());
    const auto added = findNamed(second, segment.GetName());
    if (added.size() != 1 || own.size() > 1)
    {
      continue;
    }
    const Context  aside = request.task.Aside().ToContext();
    SharedContours contours = added[0]->contours;
    if (!own.empty())
    {
      contours = ShareContours(CombineContours(*own[0]->contours, *contours, Boolean::Union, aside));
    }
    if (own.empty() || contours->regions != own[0]->contours->regions)
    {
      SetContours(united, segment, contours, request.task);
    }
  }
  return result;
}

/** Removes islands or fills holes on a structure's voxels, and repeats that on its contours. If they cannot follow, as
 * where one piece of the contours has fallen into several pieces of voxels, the structure is left with its voxels
 * alone. */
void
Clean(Segmentation & structures, Segment & segment, const Request & request, const Task & task)
{
  Labels & layer = structures.layers[segment.layer];
  Step     step = request.step;
  step.binary = false;
  VoxelCall       call{ step, { layer }, std::nullopt, request.wanted, request.log, task };
  const LabelData cleaned = request.operation.onVoxels(call);
  request.log.RecordResult(cleaned);
  const SharedBits voxels = GetMask(cleaned, task.Aside());
  if (HaveSameVoxels(*voxels, *GetMask(LabelData::Of(layer), task.Aside())))
  {
    return;
  }
  const Context  aside = task.Aside().ToContext();
  SharedContours contours = std::exchange(segment.contours, nullptr);
  layer = cleaned.ToLabels();
  if (layer.GetGrid().box == contours->grid.box)
  {
    contours = ShareContours(
      DropContours(*contours, step.operation == "fill" ? ContourKind::Hole : ContourKind::Piece, *voxels, aside));
    if (HaveSameVoxels(*voxels, FillContours(*contours, layer.GetGrid(), aside)))
    {
      segment.contours = contours;
    }
  }
}

/** From structures to structures. */
Result
RunOnStructures(const Segmentation & input, const Request & request)
{
  const Task &         task = request.task;
  const Context        aside = task.Aside().ToContext();
  const SegmentEdits & edits = request.step.segments;
  NoteIfAllAreTaken(request);
  if (request.step.spacing)
  {
    task.Note("option-not-applicable", OptionName{ "spacing" }, " has no effect on contours, which need no grid");
  }

  Segmentation structures = input;
  const bool   isMerged = !edits.name.empty() || request.step.binary;
  if (isMerged)
  {
    const SharedContours united = UniteChosenContours(input, task);
    const Labels         voxels = UniteChosen(input, aside);
    if (edits.name.empty())
    {
      MergeChosen(structures, aside);
    }
    else
    {
      AddSegment(structures, edits.name, voxels, edits.replace, aside);
    }
    const auto merged = std::find_if(
      structures.segments.begin(), structures.segments.end(), [](const Segment & one) { return one.chosen; });
    if (merged->contours != united)
    {
      SetContours(structures, *merged, united, task);
    }
  }

  std::vector<Segment *> acting;
  for (Segment & segment : structures.segments)
  {
    // B joins one structure only.
    if (segment.chosen && (acting.empty() || request.operation.boolean != Boolean::Union))
    {
      acting.push_back(&segment);
    }
  }
  std::vector<Labels>  layersBefore = structures.layers;
  const SharedContours second = TakeSecondInput(request, *acting.at(0)->contours);
  for (std::size_t i = 0; i < acting.size(); ++i)
  {
    Segment & segment = *acting[i];
    if (IsCleaning(request.step))
    {
      Clean(structures, segment, request, task.Step(i, acting.size()));
      continue;
    }
    const SharedContours result = Operate(segment.contours, second, request, task.Step(i, acting.size()));
    if (ReachesBeyondImage(*result) && !ReachesBeyondImage(*segment.contours))
    {
      task.Note("beyond-image",
                "structure \"",
                segment.GetName(),
                "\" reaches beyond the edge of the scan's slices; its contours are whole, but have no voxels there");
    }
    if (result->regions != segment.contours->regions)
    {
      SetContours(structures, segment, result, task);
    }
    request.log.RecordResult(LabelData::Of(structures.layers[segment.layer]));
  }
  return DeliverSegments(std::move(structures), std::move(layersBefore), request);
}

/** Returns whether the step is an offset that a mesh could not do, since a mesh has neither a mask nor a border. */
bool
NeedsPlanes(const PlanarContours & contours, const Request & request)
{
  if (!request.operation.offset)
  {
    return false;
  }
  const OffsetPlan plan = PlanOffset(request.step);
  const Operation  operation = plan.inner.value_or(plan.outer).operation;
  const bool       erodes = operation == Operation::Erode || operation == Operation::Open ||
                      (operation == Operation::Shell && plan.outer.from < 0);
  const bool reachesEnd = !contours.regions.front().empty() || !contours.regions.back().empty();
  return request.inputs.second || (erodes && reachesEnd && plan.outer.border == Border::Foreground);
}

/** Does the step on one structure's loft, which takes the place of the first input. Returns nothing if there is no
 * loft. */
std::optional<Result>
RunOnLoft(SharedContours contours, const Request & request, const Task & task)
{
  Step   step = request.step;
  Inputs inputs = request.inputs;
  step.labels.clear();
  if (NeedsPlanes(*contours, request))
  {
    // The margin that the planes deliver is not reported for a mesh.
    JobLog        unheard(request.log.GetFrontEnd(), std::nullopt);
    const Request onPlanes{ request.step, request.operation, request.inputs, request.wanted, unheard, task };
    contours = Operate(contours, TakeSecondInput(request, *contours), onPlanes, task.Aside());
    step.operation = "convert";
    inputs.second.reset();
  }
  const auto loft = [&](const PlanarContours & structure, double spacing) {
    return ShareMesh(LoftContours(structure, spacing, task.Aside().ToContext()));
  };
  const bool       isConversion = step.operation == "convert" && step.drains.empty();
  const SharedMesh surface = loft(*contours, isConversion ? std::exchange(step.spacing, std::nullopt).value_or(0) : 0);
  if (surface->triangles.empty())
  {
    return std::nullopt;
  }
  inputs.first = surface;
  if (const Segmentation * other = inputs.second ? AsStructures(*inputs.second) : nullptr)
  {
    if (const SharedMesh otherSurface = loft(*UniteChosenContours(*other, task), 0); !otherSurface->triangles.empty())
    {
      inputs.second = otherSurface;
    }
  }
  else if (request.operation.boolean == Boolean::Union)
  {
    step.labels = request.step.labels;
  }
  return RunOnSurfaces({ step, GetOperation(step.operation), inputs, request.wanted, request.log, task });
}

void
AppendMesh(const Mesh & part, Label label, Mesh & mesh)
{
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  mesh.vertices.insert(mesh.vertices.end(), part.vertices.begin(), part.vertices.end());
  for (const Triangle & triangle : part.triangles)
  {
    mesh.triangles.push_back({ first + triangle[0], first + triangle[1], first + triangle[2] });
  }
  mesh.labels.resize(mesh.triangles.size(), label);
}

/** From structures to a mesh. Each structure acts alone and keeps its label, unless the step makes one solid of them.
 */
Result
RunToMesh(const Segmentation & structures, const Request & request)
{
  const bool makesOneSolid = request.operation.boolean || request.operation.onVoxels == nullptr;
  std::vector<std::pair<SharedContours, Label>> parts;
  if (makesOneSolid || request.step.binary)
  {
    parts.emplace_back(UniteChosenContours(structures, request.task), 1);
  }
  else
  {
    for (const Segment & segment : structures.segments)
    {
      if (segment.chosen)
      {
        parts.emplace_back(segment.contours, segment.label);
      }
    }
  }

  Mesh   mesh;
  Result result;
  for (std::size_t i = 0; i < parts.size(); ++i)
  {
    try
    {
      if (const std::optional<Result> part = RunOnLoft(parts[i].first, request, request.task.Step(i, parts.size())))
      {
        AppendMesh(*std::get<SharedMesh>(part->value), parts[i].second, mesh);
        result.defaultSpacing = std::max(result.defaultSpacing, part->defaultSpacing);
        result.actingInputs.insert(result.actingInputs.end(), part->actingInputs.begin(), part->actingInputs.end());
      }
    }
    catch (const Error & error)
    {
      // One structure of several may shrink to nothing.
      if (parts.size() == 1 || error.ToMessage().GetCode() != "empty-result")
      {
        throw;
      }
    }
  }
  if (mesh.triangles.empty())
  {
    throw Error(Compose("empty-result",
                        "the result is empty, so there is no surface; check ",
                        OptionName{ "segment" },
                        " and the distances"));
  }
  if (makesOneSolid)
  {
    mesh.labels.clear();
  }
  result.surface = ShareMesh(std::move(mesh));
  result.value = result.surface;
  return result;
}

} // namespace

bool
ForgetContours(Value & value)
{
  bool hadAny = false;
  if (auto * segmentation = std::get_if<Segmentation>(&value))
  {
    for (Segment & segment : segmentation->segments)
    {
      hadAny = hadAny || segment.contours != nullptr;
      segment.contours.reset();
    }
  }
  return hadAny;
}

std::optional<Result>
TryOnContours(Request & request)
{
  const Step & step = request.step;
  if (step.measure == Measure::Voxels)
  {
    ForgetContours(request.inputs.first);
    return std::nullopt;
  }
  const Segmentation * structures = AsStructures(request.inputs.first);
  if (structures == nullptr || (request.inputs.second && std::holds_alternative<Solid>(*request.inputs.second)))
  {
    return std::nullopt;
  }
  if (request.wanted.kind == ValueKind::Mesh && !IsCleaning(step))
  {
    return RunToMesh(*structures, request);
  }
  if (request.wanted.kind != ValueKind::Segmentation || !request.wanted.holdsContours ||
      request.operation.onVoxels == nullptr || !step.drains.empty())
  {
    return std::nullopt;
  }

  const bool isMerged = step.binary || !step.segments.name.empty();
  if (request.operation.boolean == Boolean::Union && !structures->hasChoice && !isMerged)
  {
    // Each segment of B joins its own counterpart. A mesh has no name, so it can join only a set of one structure.
    if (const Segmentation * other = AsStructures(*request.inputs.second))
    {
      return UniteByName(*structures, *other, request);
    }
    if (!std::holds_alternative<SharedMesh>(*request.inputs.second) || structures->segments.size() > 1)
    {
      return std::nullopt;
    }
  }
  if (step.operation == "convert" && step.segments.name.empty())
  {
    // The route between segmentations keeps the contours of all that it does not merge.
    if (!step.binary)
    {
      return std::nullopt;
    }
    Segmentation chosen = *structures;
    KeepChosen(chosen, request.task.Aside().ToContext());
    return RunOnStructures(chosen, request);
  }
  return RunOnStructures(*structures, request);
}

} // namespace dexel::detail
