// Checks that a mesh can be used, and measures it. The genus comes from Euler's formula.
#include "dexelMesh.h"

#include "Mesh/dexelSelfIntersections.h"
#include "Mesh/dexelTopology.h"
#include "Support/dexelText.h"

#include <atomic>
#include <cmath>

namespace dexel
{
using namespace detail;

namespace
{

/** Returns all of the summary of a welded mesh, except its self-intersections. */
MeshSummary
Summarize(const Mesh & welded)
{
  MeshSummary summary;
  if (welded.triangles.empty())
  {
    return summary;
  }
  summary.vertices = static_cast<std::int64_t>(welded.vertices.size());
  summary.triangles = static_cast<std::int64_t>(welded.triangles.size());

  std::int64_t edges = 0;
  ForEachEdge(welded, [&](Ray<EdgeUse> uses) {
    ++edges;
    summary.openEdges += uses.size() == 1;
    summary.misorientedEdges += uses.size() == 2 && uses[0].from == uses[1].from;
    summary.nonManifoldEdges += uses.size() > 2;
  });
  summary.watertight = summary.openEdges + summary.misorientedEdges + summary.nonManifoldEdges == 0;

  const std::vector<std::uint32_t> pieces = FindPieces(welded);
  summary.pieces = *std::max_element(pieces.begin(), pieces.end()) + std::int64_t{ 1 };
  summary.genus = std::max<std::int64_t>(summary.pieces - (summary.vertices - edges + summary.triangles) / 2, 0);

  const Bounds bounds = BoundsAround(welded.vertices);
  summary.lower = bounds.lower;
  summary.upper = bounds.upper;
  for (const Triangle & t : welded.triangles)
  {
    summary.area += Norm(AreaVector(CornersOf(welded, t)));
    summary.volume += VolumeUnder(CornersOf(welded, t), 0.5 * (bounds.lower + bounds.upper));
  }
  return summary;
}

/** Returns the number of pairs of triangles of one label that meet. */
std::int64_t
CountSelfIntersections(const Mesh & welded, const Task & task)
{
  // The margin covers only the rounding of the search itself, so that triangles which touch always count.
  constexpr double          epsilon = 8 * std::numeric_limits<double>::epsilon();
  const auto &              labels = welded.labels;
  std::atomic<std::int64_t> count{ 0 };
  SelfIntersections(welded, RoundingMargin(welded, epsilon), task.Part(0, 0.3))
    .ForEach([&](std::uint32_t a, std::uint32_t b) { return labels.empty() || labels[a] == labels[b]; },
             [&](std::uint32_t, std::uint32_t) { ++count; },
             task.Part(0.3, 1));
  return count;
}

} // namespace

void
RequireValid(const Mesh & mesh)
{
  // Floats hold nothing larger, and products of three such lengths stay finite.
  constexpr double largest = 1e30;
  for (std::size_t i = 0; i < mesh.vertices.size(); ++i)
  {
    const Vector & v = mesh.vertices[i];
    if (!(std::abs(v[0]) < largest && std::abs(v[1]) < largest && std::abs(v[2]) < largest))
    {
      throw Error(Text("vertex ", i, " is at ", v, ", which is not a finite place; repair or export the mesh again"));
    }
  }
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
  {
    for (const std::uint32_t vertex : mesh.triangles[i])
    {
      if (vertex >= mesh.vertices.size())
      {
        throw Error(Text("triangle ", i, " uses vertex ", vertex, " of ", mesh.vertices.size(), "; count them from 0"));
      }
    }
  }
  if (!mesh.labels.empty() && mesh.labels.size() != mesh.triangles.size())
  {
    throw Error(Text("the mesh has ",
                     mesh.labels.size(),
                     " labels for ",
                     mesh.triangles.size(),
                     " triangles; give one for each, or none"));
  }
}

MeshSummary
detail::InspectSurface(const Mesh & mesh)
{
  RequireValid(mesh);
  return Summarize(Weld(mesh));
}

MeshSummary
Inspect(const Mesh & mesh, const Context & context)
{
  RequireValid(mesh);
  const Task  task(context);
  const Mesh  welded = Weld(mesh, task.Aside());
  MeshSummary summary = Summarize(welded);
  summary.selfIntersections = CountSelfIntersections(welded, task);
  return summary;
}

} // namespace dexel
