// Joins each open edge to the open vertex that it faces. The triangles overlap, which a dropped ball does not mind, and
// unlike filling loops this also closes a crack whose sides are two loops.
#include "Build/dexelCracks.h"

#include "Build/dexelFrame.h"
#include "Mesh/dexelTopology.h"

namespace dexel::detail
{
namespace
{
/** The gaps that are spanned, in millimetres. A narrower one is only a seam between triangles that share
 * no vertices. */
constexpr double Narrowest = 0.2;
constexpr double Widest = 6;

/** Returns the triangle of each open edge, turned so that its first two corners are the edge's ends. */
Mesh
ListOpenEdges(const Mesh & scan, const Bounds & window)
{
  const Mesh welded = Weld(scan);
  Mesh       open;
  ForEachEdge(welded, [&](Ray<EdgeUse> uses) {
    const auto & [from, to, triangle] = uses[0];
    const Vector & start = welded.vertices[from];
    if (uses.size() == 1 && !IsEmpty(Common(window, { start, start })))
    {
      const Triangle &    corners = welded.triangles[triangle];
      const std::uint32_t third = corners[0] + corners[1] + corners[2] - from - to;
      AddFacet(open, { start, welded.vertices[to], welded.vertices[third] });
    }
  });
  return open;
}

/** Returns the open vertex across a gap: one that is near, and above all straight ahead. Returns nullopt if none lies
 * within the widest gap and within 60 degrees of the unit direction `ahead`. */
std::optional<Vector>
FindOtherSide(const Vector & from, const Vector & ahead, const IndexedMesh & edges)
{
  constexpr double      leastCosine = 0.5;
  const Bounds          nearby = Grown({ from, from }, Widest);
  std::optional<Vector> best;
  double                leastCost = Bounds::Far;
  edges.Search([&](const Bounds & box) { return !IsEmpty(Common(box, nearby)); },
               [&](const Facet & edge) {
                 const double distance = Norm(edge[0] - from);
                 const double cosine = Dot(edge[0] - from, ahead) / distance;
                 if (distance < Widest && cosine > leastCosine && distance / std::pow(cosine, 4) < leastCost)
                 {
                   leastCost = distance / std::pow(cosine, 4);
                   best = edge[0];
                 }
               });
  return best;
}
} // namespace

std::vector<Vector>
SpanCracks(IndexedMesh & scan, const Bounds & window)
{
  const IndexedMesh   edges(ListOpenEdges(scan.mesh, window));
  std::vector<Facet>  spans;
  std::vector<Vector> stillOpen;
  for (const Triangle & triangle : edges.mesh.triangles)
  {
    const Facet  corners = CornersOf(edges.mesh, triangle);
    const Vector middle = 0.5 * (corners[0] + corners[1]);
    // This leads away from the edge's triangle, in its plane. If the surface goes on there, the edge is a seam.
    const Vector ahead = Normalized(Cross(corners[1] - corners[0], AreaVector(corners)));
    if (scan.FindNearest(middle + Narrowest * ahead, 0.9 * Narrowest))
    {
      continue;
    }
    if (const std::optional<Vector> other = FindOtherSide(middle, ahead, edges))
    {
      spans.push_back({ corners[1], corners[0], *other });
    }
    else
    {
      stillOpen.push_back(middle);
    }
  }
  if (!spans.empty())
  {
    Mesh spanned{ std::move(scan.mesh.vertices), std::move(scan.mesh.triangles), {} };
    for (const Facet & span : spans)
    {
      AddFacet(spanned, span);
    }
    scan = IndexedMesh(std::move(spanned));
  }
  return stillOpen;
}

} // namespace dexel::detail
