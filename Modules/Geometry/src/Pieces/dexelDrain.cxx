// Drills drain holes. Each is a cylinder along the shortest way from a cavity to the surface around it, and is
// subtracted as a solid.
#include "Offset/dexelMeshMorphology.h"
#include "Pieces/dexelShells.h"
#include "Solids/dexelCrumbs.h"
#include "Support/dexelText.h"
#include "dexelSurfaces.h"

#include <map>

namespace dexel
{
using namespace detail;
namespace
{

/** The surfaces of one label, and the cylinders that are to be subtracted from them. */
struct Body
{
  explicit Body(Mesh welded)
    : mesh(std::move(welded))
    , shellOf(FindPieces(mesh))
    , shells(FindShells(mesh, shellOf))
  {}

  Mesh                       mesh;
  std::vector<std::uint32_t> shellOf;
  std::vector<Shell>         shells;
  Mesh                       drills;
};

/** A point on a shell, and its distance from the point that was asked about. */
struct Spot
{
  Vector        point{};
  double        distance = Bounds::Far;
  std::uint32_t shell = NoIndex;
};

/** Returns the nearest point on the shells for which takes(shell) is true. It tries every triangle, since a few
 * questions are not worth a search tree. */
template <typename TTakes>
Spot
FindNearest(const Body & body, const Vector & point, const TTakes & takes)
{
  Spot best;
  for (std::size_t i = 0; i < body.shellOf.size(); ++i)
  {
    if (takes(body.shellOf[i]))
    {
      const Vector nearest = NearestOnTriangle(point, CornersOf(body.mesh, body.mesh.triangles[i]));
      const double distance = Norm(nearest - point);
      if (distance < best.distance)
      {
        best = { nearest, distance, body.shellOf[i] };
      }
    }
  }
  return best;
}

/** Returns how far a ray goes through the air before it meets material. That is 0 if it starts in material. */
double
FindClearWay(const Mesh & mesh, const Vector & from, const Vector & way)
{
  double nearest = Bounds::Far;
  bool   leaves = false;
  for (const Triangle & t : mesh.triangles)
  {
    const Vector a = mesh.vertices[t[0]] - from;
    const Vector b = mesh.vertices[t[1]] - from;
    const Vector c = mesh.vertices[t[2]] - from;
    const auto [least, most] = std::minmax({ Dot(Cross(a, b), way), Dot(Cross(b, c), way), Dot(Cross(c, a), way) });
    const Vector normal = Cross(b - a, c - a);
    if (const double length = Dot(a, normal) / Dot(way, normal); least * most >= 0 && length > 0 && length < nearest)
    {
      nearest = length;
      leaves = Dot(way, normal) > 0;
    }
  }
  return leaves ? 0 : nearest;
}

/** Appends a closed cylinder to the mesh. */
void
AddCylinder(Mesh & mesh, const Vector & from, const Vector & to, double radius)
{
  // With this many sides, the faces lie within 0.03% of the radius.
  constexpr std::uint32_t sides = 128;

  const Vector way = Normalized(to - from);
  const Vector u = Normalized(Cross(way, std::abs(way[0]) < 0.5 ? Vector{ 1, 0, 0 } : Vector{ 0, 1, 0 }));
  const Vector v = Cross(way, u);
  const auto   first = static_cast<std::uint32_t>(mesh.vertices.size());
  mesh.vertices.insert(mesh.vertices.end(), { from, to });
  for (std::uint32_t i = 0; i < sides; ++i)
  {
    const double        angle = 360.0 / ToDegrees(1) * i / sides;
    const Vector        out = radius * (std::cos(angle) * u + std::sin(angle) * v);
    const std::uint32_t own = first + 2 + 2 * i;
    const std::uint32_t next = first + 2 + 2 * ((i + 1) % sides);
    mesh.vertices.insert(mesh.vertices.end(), { from + out, to + out });
    mesh.triangles.insert(
      mesh.triangles.end(),
      { { first, next, own }, { own, next, next + 1 }, { own, next + 1, own + 1 }, { first + 1, own + 1, next + 1 } });
  }
}

/** Adds the cylinder for a hole to the body whose cavity lies nearest to it. Throws Error if no body has a cavity. */
void
AddDrill(std::map<Label, Body> & bodies, const DrainHole & hole, double spacing)
{
  Body * body = nullptr;
  Spot   inner;
  for (auto & labelled : bodies)
  {
    const auto & shells = labelled.second.shells;
    const Spot   spot = FindNearest(labelled.second, hole.point, [&](auto shell) { return shells[shell].volume < 0; });
    if (spot.distance < inner.distance)
    {
      body = &labelled.second;
      inner = spot;
    }
  }
  if (body == nullptr)
  {
    throw Error("there is no closed cavity to drain; hollow the mesh first, with a wall thin enough to leave one");
  }
  const auto   around = [&](std::uint32_t shell) { return shell == body->shells[inner.shell].parent; };
  const Spot   outer = FindNearest(*body, inner.point, around);
  const Vector way = Normalized(outer.point - inner.point);
  if (!(outer.distance > 0))
  {
    throw Error(Text("the wall has no thickness at ", inner.point, "; put the drain elsewhere"));
  }

  // The cylinder runs on past each face, to clear a curved wall, but never through the wall opposite.
  const double radius = hole.diameter / 2;
  const auto   past = [&](const Vector & face, const Vector & onward) {
    const double clear = FindClearWay(body->mesh, face + (Sliver * spacing) * onward, onward);
    return face + std::min(radius, std::max(clear / 2, std::min(outer.distance / 3, 2 * spacing))) * onward;
  };
  AddCylinder(body->drills, past(inner.point, -1.0 * way), past(outer.point, way), radius);
}

/** Throws Error unless the hole is finite, and wide enough for the rays to hold it. */
void
RequireUsable(const DrainHole & hole, double spacing)
{
  if (!std::isfinite(Dot(hole.point, hole.point)) || !std::isfinite(hole.diameter) || hole.diameter <= 0)
  {
    throw Error(
      Text("a drain of ", hole.diameter, " mm at ", hole.point, " is no hole; give a finite point and diameter"));
  }
  if (hole.diameter < 3 * spacing)
  {
    throw Error(Compose("invalid-input",
                        "a drain of ",
                        hole.diameter,
                        " mm is too narrow for rays ",
                        spacing,
                        " mm apart; widen it, or give ",
                        OptionName{ "spacing" },
                        " a third of its diameter"));
  }
}

/** Returns the body of each label. A mesh with no labels counts as label 1. */
std::map<Label, Body>
SplitByLabel(const Mesh & mesh)
{
  std::map<Label, Body> bodies;
  if (mesh.labels.empty())
  {
    bodies.emplace(1, Weld(mesh));
  }
  for (const Label label : mesh.labels)
  {
    if (bodies.count(label) == 0)
    {
      std::vector<bool> own(mesh.labels.size());
      std::transform(mesh.labels.begin(), mesh.labels.end(), own.begin(), [&](Label one) { return one == label; });
      bodies.emplace(label, Weld(SelectTriangles(mesh, own)));
    }
  }
  return bodies;
}

} // namespace

Mesh
Drain(const Mesh & hollow, const std::vector<DrainHole> & holes, double spacing, const Context & context)
{
  RequireValid(hollow);
  if (holes.empty())
  {
    throw Error("no drain hole is given; give a point and a diameter for each");
  }
  if (HasBoundary(hollow))
  {
    throw Error("the mesh is open, and so has no closed cavity to drain; hollow it with shell first");
  }
  std::map<Label, Body> bodies = SplitByLabel(hollow);
  for (const DrainHole & hole : holes)
  {
    RequireUsable(hole, spacing);
    AddDrill(bodies, hole, spacing);
  }

  const Task  task(context);
  Mesh        result;
  std::size_t closed = 0;
  Shell       largest;
  std::size_t done = 0;
  for (auto & [label, body] : bodies)
  {
    const Task step = task.Step(done++, bodies.size());
    if (!body.drills.triangles.empty())
    {
      const Grid grid = LatticeOver(BoundsOf(body.mesh), spacing);
      const auto wall = CastWithSurface(body.mesh, grid, step.Part(0, 0.5));
      const auto drills = CastWithSurface(body.drills, grid, step.Part(0.5, 0.55));
      SolidData  drilled = Combine(wall, drills, Boolean::Difference, step.Part(0.55, 0.6));
      DropCrumbs(drilled, 0, step.Aside());
      body = Body(RequireSomething(ContourResult(drilled, step.Part(0.6, 1)), spacing));
    }
    for (const Shell & shell : body.shells)
    {
      closed += shell.volume < 0;
      if (shell.volume < largest.volume)
      {
        largest = shell;
      }
    }
    AppendLabelled(result, body.mesh, label);
  }
  if (closed > 0)
  {
    const auto rounded = [](double number) { return std::round(10 * number) / 10; };
    task.Note("undrained-cavity",
              Text(closed,
                   closed == 1 ? " cavity has no drain: " : " cavities have no drain; the largest is ",
                   rounded(-largest.volume),
                   " mm3, at ",
                   Vector{ rounded(largest.point[0]), rounded(largest.point[1]), rounded(largest.point[2]) }));
  }
  if (hollow.labels.empty())
  {
    result.labels.clear();
  }
  return result;
}

} // namespace dexel
