// The routes by way of surfaces and solids. Labels are chosen as on the route between images, and a step that can be
// done on voxels without loss is done there. So a mesh holds the same region as an image would.
#include "Cast/dexelLattice.h"
#include "Cast/dexelMeshSpace.h"
#include "Operations/dexelLabelQueries.h"
#include "Routes/dexelRoutes.h"
#include "dexelPlacement.h"

#include <cmath>

namespace dexel::detail
{
namespace
{

/** The points of the progress bar at which reading, the surfaces of the inputs, and the operation end. */
constexpr double InputsRead = 0.05;
constexpr double SurfacesMade = 0.2;
constexpr double OperationDone = 0.8;

/** Keeps the rounding of a coordinate defined, however far from the grid it lies. */
constexpr double FurthestIndex = 1e12;

/** Returns only the labels that act, merged if the step says so. */
LabelImage
KeepActing(LabelImage image, const Request & request)
{
  const Task aside = request.task.Aside();
  if (image.chosen.empty() && HoldsNegative(LabelData::Of(image.labels)))
  {
    NoteNegativeLabels(aside);
  }
  image.labels = image.labels.Select(image.chosen, aside.ToContext());
  if (request.step.binary)
  {
    image.labels = image.labels.Merge(1, aside.ToContext());
  }
  image.chosen.clear();
  return image;
}

/** Reports chosen labels that an image lacks. It does so at once, since they would explain an empty surface. */
void
ReportAbsentIn(const LabelImage & image, const Request & request)
{
  if (image.chosen.empty())
  {
    return;
  }
  const Context   aside = request.task.Aside().ToContext();
  std::set<Label> present;
  for (const LabelSummary & summary : image.labels.Summarize(aside))
  {
    present.insert(summary.label);
  }
  ReportAbsent(image.chosen, present, image.labels.GetPixelType(), request.log.GetFrontEnd(), aside);
}

/** Returns whether the step can be done on the voxels of its inputs, with the surface made afterwards. An offset
 * cannot, since its surface lies between the voxels. */
bool
CanWorkOnVoxels(const Request & request, const std::vector<SurfaceInput> & inputs)
{
  const auto isImage = [](const SurfaceInput & input) { return input.image.has_value(); };
  if (request.operation.onVoxels == nullptr || request.operation.offset ||
      !std::all_of(inputs.begin(), inputs.end(), isImage))
  {
    return false;
  }
  return inputs.size() == 1 || AreOnOneLattice(inputs[0].image->labels.GetGrid(), inputs[1].image->labels.GetGrid());
}

/** Does the step on voxels, and returns the surface of the result. */
SharedMesh
WorkOnVoxels(const Request & request, const SurfaceCall & surfaces)
{
  const Context aside = request.task.Aside().ToContext();
  const Wanted  wanted;
  VoxelCall     call{ request.step,       *surfaces.inputs[0].image, std::nullopt, wanted, request.log,
                  surfaces.surfacing, request.inputs.companions };
  if (request.operation.boolean)
  {
    // The result is one solid, and a mesh has no grid that could cut a union off.
    call.second = surfaces.inputs[1].image;
    call.second->labels = call.second->labels.Merge(1, aside);
    Labels & first = call.image.labels;
    first = first.Merge(1, aside);
    if (request.operation.boolean == Boolean::Union)
    {
      const Box reach = FindPlacement(call.second->labels.GetGrid(), first.GetGrid()).box;
      first = first.Reframe(Enclose(first.GetGrid().box, reach), aside);
    }
    if (!call.image.edge)
    {
      call.image.edge = call.second->edge;
    }
  }
  LabelImage result = call.image;
  result.labels = request.operation.onVoxels(call).ToLabels();
  Mesh mesh = MakeSurface(result, surfaces.task.ToContext());
  if (request.operation.boolean)
  {
    mesh.labels.clear();
  }
  return ShareMesh(std::move(mesh));
}

/** Returns the call with its inputs. Throws Error for an image that has no surface, if the front end refuses that. */
SurfaceCall
PrepareCall(const Request & request)
{
  const Task & task = request.task;
  SurfaceCall call{ request.step, {}, {}, task.Part(SurfacesMade, OperationDone), task.Part(InputsRead, SurfacesMade) };
  const auto  images = ChooseInImages(request, task.Part(0, InputsRead));

  const std::size_t count = request.operation.boolean ? 2 : 1;
  for (std::size_t index = 0; index < count; ++index)
  {
    if (!images[index])
    {
      call.inputs.push_back(
        { std::nullopt, std::get<SharedMesh>(index == 0 ? request.inputs.first : *request.inputs.second) });
      continue;
    }
    // The labels that a union chooses are those of B. A need not have them.
    if (index == 1 || request.operation.boolean != Boolean::Union || !images[1])
    {
      ReportAbsentIn(*images[index], request);
    }
    call.inputs.push_back({ KeepActing(*images[index], request), nullptr });
  }
  if (count == 1 && images[1])
  {
    call.mask = images[1]->labels.Select(images[1]->chosen, task.Aside().ToContext());
  }

  // An empty input does no harm to a boolean on voxels.
  const bool needsSurfaces = count == 1 || !CanWorkOnVoxels(request, call.inputs);
  for (const SurfaceInput & input : call.inputs)
  {
    if (needsSurfaces && input.image && IsEmpty(LabelData::Of(input.image->labels)) &&
        PolicyOf(request.log.GetFrontEnd()).refusesEmptyConversion)
    {
      throw Error(Compose("empty-result",
                          "no voxel is foreground, so there is no surface; check ",
                          OptionName{ "label" },
                          " and ",
                          OptionName{ "threshold" }));
    }
  }
  return call;
}

/** Drills the drains and thins out the triangles, where the step asks for that. */
SharedMesh
FinishSurface(SharedMesh mesh, SurfaceCall & call, const Task & task)
{
  if (!call.step.drains.empty())
  {
    mesh = ShareMesh(Drain(*mesh, call.step.drains, call.GetSpacing(*mesh), task.Part(0, 0.5).ToContext()));
  }
  if (call.step.decimate)
  {
    mesh = ShareMesh(Decimate(*mesh, *call.step.decimate, task.Part(0.5, 1).ToContext()));
  }
  return mesh;
}

/** Returns the grid, grown to hold the mesh if the step pads. Otherwise a note says if some of the mesh is cut off. */
Grid
CoverMesh(Grid grid, const Mesh & mesh, const Request & request)
{
  if (mesh.triangles.empty())
  {
    return grid;
  }
  const Bounds bounds = BoundsOnLattice(mesh, grid);
  const auto   toIndex = [](double whole) { return std::llround(std::clamp(whole, -FurthestIndex, FurthestIndex)); };
  Box          needed;
  for (int axis = 0; axis < static_cast<int>(grid.dimension); ++axis)
  {
    const std::int64_t first = toIndex(std::ceil(bounds.lower[axis]));
    needed.start[axis] = grid.box.start[axis] + first;
    needed.size[axis] = toIndex(std::floor(bounds.upper[axis])) - first + 1;
  }
  const Box grown = Enclose(grid.box, needed);
  if (request.step.pad)
  {
    grid.box = grown;
  }
  else if (grown != grid.box && CountVoxels(Overlap(grid.box, needed)) > 0)
  {
    request.task.Note("cut-off", "the result reaches past the image's grid, and was cut off there");
  }
  return grid;
}

/** Returns the voxels whose centres lie inside the result. */
Labels
FillVoxels(const Mesh & mesh, SurfaceCall & call, const Request & request, const Task & task)
{
  std::optional<Grid> grid = request.wanted.grid;
  for (const SurfaceInput & input : call.inputs)
  {
    if (!grid && input.image)
    {
      grid = input.image->labels.GetGrid();
    }
  }
  Labels voxels = grid ? ToLabels(mesh, CoverMesh(*grid, mesh, request), task.ToContext())
                       : ToLabels(mesh, call.GetSpacing(mesh), task.ToContext());
  if (PolicyOf(request.log.GetFrontEnd()).refusesEmptyConversion && IsEmpty(LabelData::Of(voxels)))
  {
    const Message missed = Compose("empty-result",
                                   "it holds no voxel's centre; check ",
                                   OptionName{ "like" },
                                   ", or give a finer ",
                                   OptionName{ "spacing" });
    throw Error(
      Compose("empty-result", "the result is empty, as ", CheckMeshSpace(mesh, voxels.GetGrid()).value_or(missed)));
  }
  return voxels;
}

Result
DeliverSurface(const SharedMesh & mesh, SurfaceCall & call, const Request & request, const Task & task)
{
  if (request.wanted.kind == ValueKind::Solid)
  {
    return { ToSolid(*mesh, call.GetSpacing(*mesh), task.ToContext()) };
  }
  if (request.wanted.kind == ValueKind::Mesh)
  {
    return { mesh };
  }
  const Labels voxels = FillVoxels(*mesh, call, request, task);
  return request.wanted.kind == ValueKind::Segmentation ? DeliverAsSegment(voxels, request)
                                                        : DeliverImage({ voxels }, request, task.Aside());
}

} // namespace

Result
RunOnSurfaces(const Request & request)
{
  SurfaceCall call = PrepareCall(request);
  const bool  onVoxels = CanWorkOnVoxels(request, call.inputs);
  SharedMesh  mesh = onVoxels ? WorkOnVoxels(request, call) : request.operation.onSurface(call);
  if (onVoxels && mesh->triangles.empty())
  {
    if (PolicyOf(request.log.GetFrontEnd()).refusesEmptyConversion)
    {
      throw Error(Compose("empty-result", "the result is empty, so there is no surface; check the options"));
    }
    request.task.Note("empty-result", "the result is empty");
  }

  // A conversion spends its time in what comes after it.
  const bool isConversion = !onVoxels && request.step.operation == "convert";
  const Task rest = request.task.Part(isConversion ? InputsRead : OperationDone, 1);
  const bool finishes = request.step.decimate || !request.step.drains.empty();
  mesh = FinishSurface(std::move(mesh), call, rest);
  Result result = DeliverSurface(mesh, call, request, finishes ? rest.Aside() : rest);

  if (request.step.spacing && !call.usedSpacing)
  {
    request.task.Note("option-not-applicable",
                      OptionName{ "spacing" },
                      " has no effect on this ",
                      request.step.operation == "convert" ? "conversion" : "step",
                      ", which makes no grid of its own");
  }
  if (!request.step.spacing)
  {
    result.defaultSpacing = call.usedSpacing;
  }
  result.surface = mesh;
  for (const SurfaceInput & input : call.inputs)
  {
    result.actingInputs.push_back(input.mesh ? Value(input.mesh) : Value(*input.image));
  }
  return result;
}

Result
RunOnSolid(const Request & request)
{
  if (request.operation.onSolid == nullptr)
  {
    throw Error(Text(request.operation.name, " needs a mesh or an image; make a mesh of the solid first"));
  }
  const Task & task = request.task;
  const double workEnd = request.wanted.kind == ValueKind::Solid ? 1 : 0;
  const Solid  solid = request.operation.onSolid(
    { request.step, std::get<Solid>(request.inputs.first), request.inputs.second, task.Part(0, workEnd).ToContext() });
  if (request.wanted.kind == ValueKind::Solid)
  {
    return { solid };
  }
  if (request.wanted.kind == ValueKind::Mesh)
  {
    SurfaceCall call{ request.step, {}, {}, task, task };
    const Task  contouring = request.step.decimate ? task.Part(0, SurfacesMade) : task;
    return { FinishSurface(ShareMesh(ToMesh(solid, contouring.ToContext())), call, task) };
  }
  return DeliverImage({ solid.ToLabels(task.Part(0, 0.5).ToContext()) }, request, task.Part(0.5, 1));
}

} // namespace dexel::detail
