// Removes a mesh's islands and cavities, by choosing among its shells, which are its connected surfaces.
#include "dexelMeshPieces.h"

#include "Pieces/dexelCleaning.h"
#include "Pieces/dexelShells.h"
#include "Support/dexelText.h"
#include "dexelSurfaces.h"

#include <set>

namespace dexel
{
using namespace detail;
namespace
{

/** Throws the Error for an option that chooses or joins voxels, of which a mesh has none. */
[[noreturn]] void
RefuseVoxelOption(const OptionName & option)
{
  throw Error(Compose("option-not-applicable", option, " is only for images as input; leave it out"));
}

/** Returns the mesh with only some of its shells. choose(shells) is called for each label, and says which of them
 * stay. */
template <typename TChoose, typename TOptions>
Mesh
KeepShells(const Mesh & mesh, const TOptions & options, const Context & context, const TChoose & choose)
{
  RequireValid(mesh);
  RequireValid(options);
  if (!options.labels.empty())
  {
    RefuseVoxelOption(OptionName{ "label" });
  }
  if (options.connectivity != Connectivity::Face)
  {
    RefuseVoxelOption(OptionName{ "connectivity" });
  }
  const bool            labelled = !mesh.labels.empty() && !options.binary;
  const std::set<Label> labels =
    labelled ? std::set<Label>(mesh.labels.begin(), mesh.labels.end()) : std::set<Label>{ 1 };
  Mesh result;
  for (const Label label : labels)
  {
    std::vector<bool> keep(mesh.triangles.size(), true);
    for (std::size_t i = 0; labelled && i < keep.size(); ++i)
    {
      keep[i] = mesh.labels[i] == label;
    }
    const Mesh                       own = Weld(SelectTriangles(mesh, keep));
    const std::vector<std::uint32_t> shellOf = FindPieces(own);
    const std::vector<bool>          stays = choose(FindShells(own, shellOf));
    keep.resize(shellOf.size());
    std::transform(shellOf.begin(), shellOf.end(), keep.begin(), [&](std::uint32_t shell) { return stays[shell]; });
    AppendLabelled(result, SelectTriangles(own, keep), label);
  }
  if (!labelled)
  {
    result.labels.clear();
  }
  Task(context).Report(1);
  return result;
}

/** Contours a solid, applies clean(mesh, context) to the surface, and casts the result again. */
template <typename TClean>
Solid
BySurface(const Solid & solid, const Context & context, const TClean & clean)
{
  if (solid.IsEmpty())
  {
    return solid;
  }
  const Task task(context);
  const Mesh cleaned = clean(ToMesh(solid, task.Part(0, 0.3).ToContext()), task.Part(0.3, 0.6).ToContext());
  return ToSolid(cleaned, solid.GetGrid().spacing[0], task.Part(0.6, 1).ToContext());
}

} // namespace

Mesh
RemoveIslands(const Mesh & mesh, const Islands & islands, const Context & context)
{
  Mesh result = KeepShells(mesh, islands, context, [&](const std::vector<Shell> & shells) {
    // A cavity, and a surface buried in material, belong to the piece around them.
    const auto pieceOf = [&](std::uint32_t i) {
      while (shells[i].parent != NoIndex && (shells[i].volume < 0 || shells[shells[i].parent].volume > 0))
      {
        i = shells[i].parent;
      }
      return i;
    };
    std::vector<double>        volumes(shells.size());
    std::vector<std::uint32_t> pieces;
    for (std::uint32_t i = 0; i < shells.size(); ++i)
    {
      volumes[pieceOf(i)] += pieceOf(i) == i ? shells[i].volume : std::min(shells[i].volume, 0.0);
      if (pieceOf(i) == i)
      {
        pieces.push_back(i);
      }
    }
    std::stable_sort(pieces.begin(), pieces.end(), [&](auto a, auto b) { return volumes[a] > volumes[b]; });
    std::vector<bool> stays(shells.size());
    for (std::size_t rank = 0; rank < pieces.size(); ++rank)
    {
      stays[pieces[rank]] = (islands.largest == 0 || static_cast<std::int64_t>(rank) < islands.largest) &&
                            volumes[pieces[rank]] * VolumeSlack >= islands.minVolume;
    }
    for (std::uint32_t i = 0; i < shells.size(); ++i)
    {
      stays[i] = stays[pieceOf(i)];
    }
    return stays;
  });
  if (result.triangles.empty())
  {
    throw Error(
      Compose("empty-result", "the result is empty, as no piece is that large; lower ", OptionName{ "min-volume" }));
  }
  return result;
}

Mesh
FillHoles(const Mesh & mesh, const Holes & holes, const Context & context)
{
  if (holes.perSlice)
  {
    RefuseVoxelOption(OptionName{ "per-slice" });
  }
  return KeepShells(mesh, holes, context, [&](const std::vector<Shell> & shells) {
    // As with voxels, what floats in a cavity is no part of its volume.
    std::vector<double> voids(shells.size());
    for (std::uint32_t i = 0; i < shells.size(); ++i)
    {
      voids[i] -= shells[i].volume;
      if (shells[i].parent != NoIndex)
      {
        voids[shells[i].parent] -= std::max(shells[i].volume, 0.0);
      }
    }
    std::vector<bool> stays(shells.size());
    for (std::uint32_t i = 0; i < shells.size(); ++i)
    {
      // When a cavity is filled, its own wall goes, and so does the outer wall of what floats in it.
      const auto filled = [&](std::uint32_t one) {
        return one != NoIndex && shells[one].volume < 0 && voids[one] <= holes.maxVolume * VolumeSlack;
      };
      stays[i] = !filled(shells[i].volume < 0 ? i : shells[i].parent);
    }
    return stays;
  });
}

Solid
RemoveIslands(const Solid & solid, const Islands & islands, const Context & context)
{
  return BySurface(
    solid, context, [&](const Mesh & mesh, const Context & part) { return RemoveIslands(mesh, islands, part); });
}

Solid
FillHoles(const Solid & solid, const Holes & holes, const Context & context)
{
  return BySurface(
    solid, context, [&](const Mesh & mesh, const Context & part) { return FillHoles(mesh, holes, part); });
}

} // namespace dexel
