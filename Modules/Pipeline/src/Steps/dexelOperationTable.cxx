// The table of operations, and the functions of those that only hand their input to an engine.
#include "dexelOperationTable.h"

#include "Pieces/dexelCleaning.h"
#include "Steps/dexelBooleanSteps.h"
#include "Steps/dexelMapSteps.h"
#include "Steps/dexelOffsetSteps.h"
#include "dexelGuide.h"
#include "dexelMeshPieces.h"

namespace dexel::detail
{
namespace
{

LabelData
RemoveIslandsOfVoxels(VoxelCall & call)
{
  const ChosenLabels labels = call.SplitImage();
  return labels.JoinRest(KeepPieces(labels.acting, call.step.islands, call.image.indexOrder, call.task),
                         call.task.Aside());
}

SharedMesh
RemoveIslandsOfSurface(SurfaceCall & call)
{
  const Islands islands = WithChoice(call.step.islands, {}, call.step.binary);
  return ShareMesh(RemoveIslands(call.GetSurface(0), islands, call.task.ToContext()));
}

Solid
RemoveIslandsOfSolid(const SolidCall & call)
{
  return RemoveIslands(call.solid, WithChoice(call.step.islands, call.step.labels, call.step.binary), call.context);
}

LabelData
FillHolesOfVoxels(VoxelCall & call)
{
  return FillChosenHoles(call.SplitImage(), call.step.holes, call.task);
}

SharedMesh
FillHolesOfSurface(SurfaceCall & call)
{
  const Holes holes = WithChoice(call.step.holes, {}, call.step.binary);
  return ShareMesh(FillHoles(call.GetSurface(0), holes, call.task.ToContext()));
}

Solid
FillHolesOfSolid(const SolidCall & call)
{
  return FillHoles(call.solid, WithChoice(call.step.holes, call.step.labels, call.step.binary), call.context);
}

/** Unlike every other operation, a conversion leaves out the labels that were not chosen. */
LabelData
ConvertVoxels(VoxelCall & call)
{
  call.image.labels = call.image.labels.Select(call.image.chosen, call.task.Aside().ToContext());
  return call.SplitImage().acting;
}

SharedMesh
ConvertSurface(SurfaceCall & call)
{
  if (call.step.binary)
  {
    call.GetMergedSurface(0);
  }
  call.GetSurface(0);
  return call.inputs[0].mesh;
}

Solid
ConvertSolid(const SolidCall & call)
{
  return call.solid;
}

SharedMesh
ThickenSurface(SurfaceCall & call)
{
  const Mesh & sheet = call.GetMergedSurface(0);
  const double spacing = call.GetSpacing(sheet, call.step.morphology);
  return ShareMesh(Thicken(sheet, call.step.radius.value(), spacing, call.task.ToContext()));
}

SharedMesh
BlockOutSurface(SurfaceCall & call)
{
  const Mesh & mesh = call.GetMergedSurface(0);
  return ShareMesh(BlockOut(mesh, call.step.direction, call.GetSpacing(mesh), call.task.ToContext()));
}

using OptionIds = std::vector<std::string_view>;

OperationSpec
DeclareOffset(Operation operation, const char * help, OptionIds options, std::vector<OptionIds> required)
{
  options.insert(options.end(), { "measure", "overwrite", "mask", "mask-segment", "border", "pad", "method" });
  return { NameOffset(operation), help,          std::move(options), std::move(required),
           OffsetVoxels,          OffsetSurface, OffsetSolid,        operation };
}

OperationSpec
DeclareBoolean(Boolean operation, const char * help)
{
  return { NameBoolean(operation),
           help,
           { "threshold-b", "segment-b", "measure" },
           {},
           CombineVoxels,
           CombineSurfaces,
           CombineSolids,
           std::nullopt,
           operation };
}

OperationSpec
DeclareMap(const char * name, const char * help, OptionIds options, decltype(OperationSpec::toMap) toMap)
{
  OperationSpec operation{ name, help, std::move(options), {}, nullptr, nullptr };
  operation.toMap = toMap;
  return operation;
}

std::vector<OperationSpec>
MakeTable()
{
  // clang-format off
  return {
    DeclareOffset(Operation::Dilate, "Grow by a margin; the nearest label wins",
                  { "radius", "margins", "round" }, { { "radius", "margins" } }),
    DeclareOffset(Operation::Erode, "Shrink each label by a margin",
                  { "radius", "margins", "round" }, { { "radius", "margins" } }),
    DeclareOffset(Operation::Open, "Remove parts that the ball does not fit into", { "radius" }, { { "radius" } }),
    DeclareOffset(Operation::Close, "Fill gaps that the ball does not fit into", { "radius" }, { { "radius" } }),
    DeclareOffset(Operation::Shell, "Keep the wall between two offsets",
                  { "from", "to", "margins", "round", "drain" }, { { "from", "margins" }, { "to", "margins" } }),

    DeclareBoolean(Boolean::Union, "Keep what is in A or B"),
    DeclareBoolean(Boolean::Intersection, "Keep what is in both A and B"),
    DeclareBoolean(Boolean::Difference, "Keep what is in A and not in B"),

    { "islands", "Keep the large pieces of each label",
      { "largest", "min-volume", "connectivity" }, { { "largest", "min-volume" } },
      RemoveIslandsOfVoxels, RemoveIslandsOfSurface, RemoveIslandsOfSolid },
    { "fill", "Fill the holes that each label encloses",
      { "max-volume", "per-slice", "connectivity" }, {},
      FillHolesOfVoxels, FillHolesOfSurface, FillHolesOfSolid },
    { "convert", "Change the format, or go between image and mesh", { "measure" }, {},
      ConvertVoxels, ConvertSurface, ConvertSolid },
    { "thicken", "Make a solid of an open sheet, which grows by the radius to each side", { "radius" }, { { "radius" } },
      nullptr, ThickenSurface },
    { "blockout", "Fill the undercuts along a direction", { "direction" }, { { "direction" } },
      nullptr, BlockOutSurface },

    DeclareMap("distance", "Map each voxel's distance to the foreground", { "signed" }, MapDistanceOfVoxels),
    DeclareMap("thickness", "Map the local thickness of each label", { "background" }, MapThicknessOfVoxels),
  };
  // clang-format on
}

} // namespace

const std::vector<OperationSpec> &
ListOperations()
{
  // It is never destroyed, since other threads may still be at work while the process exits.
  static const auto * const table = new std::vector<OperationSpec>(MakeTable());
  return *table;
}

const OperationSpec &
GetOperation(std::string_view name)
{
  for (const OperationSpec & operation : ListOperations())
  {
    if (operation.name == name)
    {
      return operation;
    }
  }
  throw Error(Text("there is no operation \"", name, '"'));
}

} // namespace dexel::detail
