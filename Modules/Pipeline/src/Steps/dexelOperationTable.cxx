// The table of operations, and the functions of those that only hand their input to an engine.
#include "dexelOperationTable.h"

#include "Operations/dexelLabelQueries.h"
#include "Pieces/dexelCleaning.h"
#include "Pieces/dexelNumbering.h"
#include "Pieces/dexelPieceContact.h"
#include "Steps/dexelBooleanSteps.h"
#include "Steps/dexelMapSteps.h"
#include "Steps/dexelOffsetSteps.h"
#include "dexelGuide.h"
#include "dexelMeshPieces.h"

namespace dexel::detail
{
namespace
{

/** The pieces are first chosen by what they touch, and those that are left by their size. */
LabelData
RemoveIslandsOfVoxels(VoxelCall & call)
{
  const Islands &    islands = call.step.islands;
  const Context      aside = call.task.Aside().ToContext();
  const ChosenLabels labels = call.SplitImage();
  Labels             kept = labels.acting.ToLabels();
  if (call.companions.seeds)
  {
    const LabelData seeds = call.PlaceBeside(*call.companions.seeds, kept.GetGrid().box, "the image of seeds");
    if (HoldsNegative(seeds))
    {
      call.task.Note("negative-values", "the image of seeds holds negative values, as a CT does, and each is a seed");
    }
    kept = KeepSeededPieces(kept, seeds.ToLabels(), islands.connectivity, aside);
  }
  if (call.step.dropsBorderPieces)
  {
    kept = DropBorderPieces(kept, islands.connectivity, aside);
  }
  return labels.JoinRest(KeepPieces(LabelData::Of(kept), islands, call.image.indexOrder, call.task), call.task.Aside());
}

/** The labels that were not chosen become background, since their values would pass for numbers of pieces. */
LabelData
NumberPiecesOfVoxels(VoxelCall & call)
{
  call.image.labels = call.image.labels.Select(call.image.chosen, call.task.Aside().ToContext());
  const Labels acting = call.SplitImage().acting.ToLabels();
  return LabelData::Of(
    NumberPieces(acting, call.step.islands.connectivity, call.image.indexOrder, call.task.ToContext()).pieces);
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
DeclareMap(const char *                         name,
           const char *                         help,
           OptionIds                            options,
           decltype(OperationSpec::toMap)       toMap,
           decltype(OperationSpec::toVertexMap) toVertexMap)
{
  OperationSpec operation{ name, help, std::move(options), {}, nullptr, nullptr };
  operation.toMap = toMap;
  operation.toVertexMap = toVertexMap;
  return operation;
}

OperationSpec
DeclarePieces(const char * name, const char * help)
{
  OperationSpec operation{ name, help, { "connectivity" }, {}, NumberPiecesOfVoxels, nullptr };
  operation.renumbers = true;
  return operation;
}

OperationSpec
DeclareComparison(const char * name, const char * help)
{
  OperationSpec operation{ name, help, { "tolerance", "threshold-b", "segment-b" }, {}, nullptr, nullptr };
  operation.compare = CompareVoxels;
  return operation;
}

std::vector<OperationSpec>
MakeTable()
{
  // clang-format off
  return {
    DeclareOffset(Operation::Dilate, "Grow by a margin; the nearest label wins",
                  { "radius", "margins", "radius-map", "round", "barrier", "barrier-segment" },
                  { { "radius", "margins", "radius-map" } }),
    DeclareOffset(Operation::Erode, "Shrink each label by a margin",
                  { "radius", "margins", "round" }, { { "radius", "margins" } }),
    DeclareOffset(Operation::Open, "Remove parts that the ball does not fit into", { "radius" }, { { "radius" } }),
    DeclareOffset(Operation::Close, "Fill gaps that the ball does not fit into", { "radius" }, { { "radius" } }),
    DeclareOffset(Operation::Shell, "Keep the wall between two offsets",
                  { "from", "to", "margins", "round", "drain" }, { { "from", "margins" }, { "to", "margins" } }),

    DeclareBoolean(Boolean::Union, "Keep what is in A or B"),
    DeclareBoolean(Boolean::Intersection, "Keep what is in both A and B"),
    DeclareBoolean(Boolean::Difference, "Keep what is in A and not in B"),

    { "islands", "Keep pieces of each label, by their size or by what they touch",
      { "largest", "min-volume", "seeds", "seed-segment", "drop-border", "connectivity" },
      { { "largest", "min-volume", "seeds", "seed-segment", "drop-border" } },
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

    DeclareMap("distance", "Map each voxel's distance to the foreground", { "signed" }, MapDistanceOfVoxels,
               nullptr),
    DeclareMap("thickness", "Map the local thickness of each label, or the walls of a mesh", { "background" },
               MapThicknessOfVoxels, MapThicknessOfWalls),
    DeclarePieces("pieces", "Number the connected pieces, from the largest down"),
    DeclareComparison("compare", "Measure how each label of A overlaps that of B, and how far apart they lie"),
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
