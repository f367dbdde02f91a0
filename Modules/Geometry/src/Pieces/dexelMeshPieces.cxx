// Drops a mesh's islands and cavities. Its connected surfaces are nested by ray parity, and weighed by signed volume.
#include "dexelMeshPieces.h"

#include "Mesh/dexelTopology.h"
#include "Mesh/dexelVectors.h"
#include "Pieces/dexelCleaning.h"
#include "dexelRules.h"
#include "dexelSurfaces.h"

#include <map>

namespace dexel
{
using namespace detail;
namespace
{

constexpr std::uint32_t None = ~std::uint32_t{ 0 };

/** A connected surface. */
struct Shell
{
  Vector point{};
  Bounds bounds;

  /** Negative for the wall of a cavity. */
  double volume = 0;

  /** The smallest shell around it. */
  std::uint32_t parent = None;
};

/** Whether the ray from `point` along +x passes through the triangle. A shared edge counts for exactly one side. */
bool
Pierces(const Vector & point, const Facet & corners)
{
  bool inside = false;
  for (int i = 0; i < 3; ++i)
  {
    const bool     rising = corners[i][1] < corners[(i + 1) % 3][1];
    const Vector & a = corners[rising ? i : (i + 1) % 3];
    const Vector & b = corners[rising ? (i + 1) % 3 : i];
    inside ^=
      a[1] <= point[1] && point[1] < b[1] && (point[2] - a[2]) * (b[1] - a[1]) < (point[1] - a[1]) * (b[2] - a[2]);
  }
  const Vector normal = AreaVector(corners);
  return inside && Dot(corners[0] - point, normal) * normal[0] > 0;
}

void
Nest(const Mesh & mesh, const std::vector<std::uint32_t> & shellOf, std::vector<Shell> & shells)
{
  std::vector<std::uint32_t> byY(shells.size());
  std::iota(byY.begin(), byY.end(), 0);
  std::sort(byY.begin(), byY.end(), [&](auto a, auto b) { return shells[a].point[1] < shells[b].point[1]; });
  std::map<std::array<std::uint32_t, 2>, bool> inside;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
  {
    const Facet   corners = CornersOf(mesh, mesh.triangles[i]);
    const Bounds  span = BoundsAround(corners);
    const Shell & outer = shells[shellOf[i]];
    auto          next =
      std::partition_point(byY.begin(), byY.end(), [&](auto one) { return shells[one].point[1] < span.lower[1]; });
    for (; next != byY.end() && shells[*next].point[1] <= span.upper[1]; ++next)
    {
      const Shell & inner = shells[*next];
      if (inner.point[2] >= span.lower[2] && inner.point[2] <= span.upper[2] &&
          std::abs(inner.volume) < std::abs(outer.volume) &&
          Hull(outer.bounds, inner.bounds).lower == outer.bounds.lower &&
          Hull(outer.bounds, inner.bounds).upper == outer.bounds.upper && Pierces(inner.point, corners))
      {
        inside[{ *next, shellOf[i] }] ^= true;
      }
    }
  }
  for (const auto & [pair, odd] : inside)
  {
    std::uint32_t & parent = shells[pair[0]].parent;
    parent =
      odd && (parent == None || std::abs(shells[pair[1]].volume) < std::abs(shells[parent].volume)) ? pair[1] : parent;
  }
}

std::vector<Shell>
FindShells(const Mesh & mesh, const std::vector<std::uint32_t> & shellOf)
{
  std::vector<Shell> shells(shellOf.empty() ? 0 : *std::max_element(shellOf.begin(), shellOf.end()) + 1);
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
  {
    Shell &     shell = shells[shellOf[i]];
    const Facet corners = CornersOf(mesh, mesh.triangles[i]);
    shell.point = IsEmpty(shell.bounds) ? (1.0 / 3) * (corners[0] + corners[1] + corners[2]) : shell.point;
    shell.bounds = Hull(shell.bounds, BoundsAround(corners));
    shell.volume += VolumeUnder({ corners[0] - shell.point, corners[1] - shell.point, corners[2] - shell.point });
  }
  Nest(mesh, shellOf, shells);

  // An outermost shell is never a cavity: if it faces inward, so does all that it holds.
  std::vector<Shell> outward = shells;
  for (std::uint32_t i = 0; i < shells.size(); ++i)
  {
    std::uint32_t root = i;
    while (shells[root].parent != None)
    {
      root = shells[root].parent;
    }
    outward[i].volume *= shells[root].volume < 0 ? -1 : 1;
  }
  return outward;
}

/** The mesh with, for each label, the shells for which choose(shells) is true. */
template <typename TChoose, typename TOptions>
Mesh
KeepShells(const Mesh & mesh, const TOptions & options, const Context & context, const TChoose & choose)
{
  RequireValid(mesh);
  RequireValid(options);
  for (const char * option :
       { options.labels.empty() ? "" : "--label", options.connectivity == Connectivity::Face ? "" : "--connectivity" })
  {
    RequireApplies(option, { false, true, true }, FrontEnd::Library, context);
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
  result.labels.resize(labelled ? result.labels.size() : 0);
  Task(context).Report(1);
  return result;
}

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
      while (shells[i].parent != None && (shells[i].volume < 0 || shells[shells[i].parent].volume > 0))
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
    throw Error("the result is empty, as no piece is that large; lower --min-volume");
  }
  return result;
}

Mesh
FillHoles(const Mesh & mesh, const Holes & holes, const Context & context)
{
  RequireApplies(holes.perSlice ? "--per-slice" : "", { false, true, true }, FrontEnd::Library, context);
  return KeepShells(mesh, holes, context, [&](const std::vector<Shell> & shells) {
    // As with voxels, what floats in a cavity is no part of its volume.
    std::vector<double> voids(shells.size());
    for (std::uint32_t i = 0; i < shells.size(); ++i)
    {
      voids[i] -= shells[i].volume;
      if (shells[i].parent != None)
      {
        voids[shells[i].parent] -= std::max(shells[i].volume, 0.0);
      }
    }
    std::vector<bool> stays(shells.size());
    for (std::uint32_t i = 0; i < shells.size(); ++i)
    {
      // A cavity's own wall goes, and the outer wall of what floats in it.
      const auto filled = [&](std::uint32_t one) {
        return one != None && shells[one].volume < 0 && voids[one] <= holes.maxVolume * VolumeSlack;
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
