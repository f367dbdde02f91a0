// Builds the guide on rays: booleans, a morphological opening for the minimum wall, and then the crisp cuts.
#include "Build/dexelBody.h"

#include "Build/dexelCarving.h"
#include "Build/dexelFeelers.h"
#include "Build/dexelRounding.h"
#include "Build/dexelShadow.h"
#include "Mesh/dexelTopology.h"
#include "Plan/dexelPlanRules.h"

namespace dexel::detail
{
namespace
{
/** How far a crisp edge may cut into a bore, in millimetres. */
constexpr double BoreSlack = 0.005;

void
Add(std::vector<CarvingStep> & steps, Boolean operation, const std::vector<Convex> & shapes)
{
  for (const Convex & shape : shapes)
  {
    steps.emplace_back(operation, Trimmed{ shape });
  }
}

/** The shapes that the tools and windows add and take away. */
struct Shapes
{
  std::vector<Trimmed> walls;

  /** The space over each stop. */
  std::vector<Convex> headrooms;

  /** Each wall goes on above its stop while the rims are rounded, so that the stop keeps its edges. */
  std::vector<Trimmed> caps;

  std::vector<Convex> channels;
  std::vector<Convex> seats;

  /** The seats, short of their shoulders by as much as the rounding takes. */
  std::vector<Convex> shallowSeats;

  /** Those of the chamfers. */
  std::vector<Surface> faces;
};

/** The flat triangles of a bore lie inside its cylinder, which is therefore cut wider by about as much. */
double
SagOf(const Channel & channel, double spacing)
{
  return channel.round ? std::min(spacing * spacing / (4 * channel.halfWidth), 0.008) : 0;
}

/** Bevels the four edges along a slot's walls. The opening would round them unevenly, and so undercut the stop. */
void
Chamfer(const Tool & tool, double leg, Shapes & shapes)
{
  const auto & [entry, axes, round, halfWidth, halfLength] = tool.channel;
  const std::array<Vector, 3> turned{ axes[0], Normalized(axes[1] + axes[2]), Normalized(axes[2] - axes[1]) };
  const double                half = (halfWidth + halfLength + 2 * tool.GetMargin() - leg) / std::sqrt(2.0);
  for (const Vector & normal : { turned[1], turned[2], -1 * turned[1], -1 * turned[2] })
  {
    shapes.walls.back().planes.push_back({ normal, Dot(entry, normal) + half });
    shapes.caps.back().planes.push_back(shapes.walls.back().planes.back());
  }
  Convex::Cuboid(entry, turned, { Endless, half, half }).AddFaces(shapes.faces);
}

/** The faces whose edges are to be crisp. */
std::vector<Surface>
ListSurfaces(const Shapes & shapes, const Site & site, const GuidePlan & plan)
{
  std::vector<Surface> surfaces = site.added.surfaces;
  surfaces.insert(surfaces.end(), site.cut.surfaces.begin(), site.cut.surfaces.end());
  for (const Trimmed & walls : shapes.walls)
  {
    walls.shape.AddFaces(surfaces);
  }
  for (const auto * list : { &shapes.headrooms, &shapes.channels, &shapes.seats })
  {
    for (const Convex & shape : *list)
    {
      shape.AddFaces(surfaces);
    }
  }
  surfaces.insert(surfaces.end(), shapes.faces.begin(), shapes.faces.end());
  // Otherwise the opening has rounded the seat's ridges and the pads' rims.
  if (MinWallOf(plan) < 2 * plan.spacing)
  {
    surfaces.push_back(SurfaceOfShadow(site.drop, plan.clearance));
    for (const Pad & pad : site.pads)
    {
      if (pad.solid)
      {
        pad.solid->AddFaces(surfaces);
      }
    }
  }
  return surfaces;
}

/** The base and the tools' walls, with nothing over a stop but its cap, and nothing in the forbidden space. */
SolidData
RaiseWalls(const Site & site, const Shapes & shapes, const Task & task)
{
  std::vector<CarvingStep> steps;
  for (const Trimmed & walls : shapes.walls)
  {
    steps.emplace_back(Boolean::Union, walls);
  }
  Add(steps, Boolean::Difference, shapes.headrooms);
  for (const Trimmed & cap : shapes.caps)
  {
    steps.emplace_back(Boolean::Union, cap);
  }
  steps.emplace_back(Boolean::Difference, &site.forbidden);
  return Carve(site.base, steps, task);
}

/** Bores and windows are cut before the opening too, as they may leave wedges where they break through the seat. */
SolidData
RoundAndCut(const SolidData & blank,
            const Site &      site,
            const Shapes &    shapes,
            const GuidePlan & plan,
            double            step,
            const Task &      task)
{
  std::vector<CarvingStep> steps;
  SolidData                rounded;
  if (const double minWall = MinWallOf(plan); minWall > 0)
  {
    Add(steps, Boolean::Difference, shapes.channels);
    Add(steps, Boolean::Difference, shapes.shallowSeats);
    rounded = CoverWithBalls(blank, steps, minWall, FindThinnestWall(plan) - plan.spacing / 2, step, task.Part(0, 0.9));
    steps = { { Boolean::Intersection, &rounded } };
  }
  if (site.added.rays[0].CountRuns() > 0)
  {
    steps.emplace_back(Boolean::Union, &site.added);
    steps.emplace_back(Boolean::Difference, &site.forbidden);
  }
  for (const auto * cuts : { &shapes.headrooms, &shapes.channels, &shapes.seats })
  {
    Add(steps, Boolean::Difference, *cuts);
  }
  steps.emplace_back(Boolean::Difference, &site.cut);
  return Carve(blank, steps, task.Part(0.9, 1));
}
} // namespace

Body
BuildBody(const Site &              site,
          const GuidePlan &         plan,
          const std::vector<Tool> & tools,
          double                    roundingStep,
          const Task &              task)
{
  const double minWall = MinWallOf(plan);
  Body         body;
  Shapes       shapes;
  for (const Tool & tool : tools)
  {
    const std::optional<Trimmed> standing = StandOnBase(tool, site);
    body.attached.push_back(standing.has_value());
    shapes.walls.push_back(standing.value_or(Trimmed{ tool.GetBody(0) }));
    // Wider by a cell, so that contouring cannot fill the corner of a sunken stop.
    shapes.headrooms.push_back(tool.channel.Between(-Endless, -tool.height, tool.GetMargin() + 2 * plan.spacing));
    shapes.caps.push_back({ tool.channel.Between(-tool.height - 1.5 * minWall, -tool.height, tool.GetMargin()) });
    if (!tool.channel.round && minWall > 0)
    {
      Chamfer(tool, 0.45 * minWall, shapes);
    }
    if (tool.ledge > 0)
    {
      shapes.seats.push_back(tool.channel.Between(-Endless, tool.shoulder, tool.ledge));
      shapes.shallowSeats.push_back(tool.channel.Between(-Endless, tool.shoulder - minWall, tool.ledge));
    }
  }
  const SolidData     blank = RaiseWalls(site, shapes, task.Part(0, 0.1));
  std::vector<Convex> drills;
  for (const Tool & tool : tools)
  {
    const double depth = body.depths.emplace_back(tool.depth ? *tool.depth : FindExit(tool.channel, blank, site));
    shapes.channels.push_back(tool.channel.Between(-Endless, depth, SagOf(tool.channel, plan.spacing)));
    if (tool.channel.round)
    {
      drills.push_back(shapes.channels.back().Grown(-SagOf(tool.channel, plan.spacing) - BoreSlack));
    }
  }
  for (const Channel & window : ListWindows(plan, site.frame))
  {
    shapes.channels.push_back(window.Between(-Endless, FindExit(window, blank, site)));
  }

  SolidData solid = RoundAndCut(blank, site, shapes, plan, roundingStep, task.Part(0.1, 0.7));
  solid.surfaces = ListSurfaces(shapes, site, plan);
  const auto keepsClear = [&](const Vector & point) {
    // A crisp edge may come as near as the flat triangles of a seat do.
    std::uint32_t hint = 0;
    return std::none_of(drills.begin(), drills.end(), [&](const Convex & drill) { return drill.Holds(point); }) &&
           !site.drop.IsWithin(point, std::max(plan.clearance - plan.spacing / 8, 0.0), hint);
  };
  body.mesh = site.frame.ToSurface(std::move(solid), task.Part(0.7, 1), keepsClear);
  if (body.mesh.triangles.empty())
  {
    site.pads[0].Refuse();
  }
  return body;
}

void
DropCrumbs(Body & body, const Site & site, const std::vector<Tool> & tools)
{
  Mesh &                           mesh = body.mesh;
  const std::vector<std::uint32_t> pieceOf = FindPieces(mesh);
  std::vector<double>              volumes(*std::max_element(pieceOf.begin(), pieceOf.end()) + 1);
  body.pieces = 1;
  if (volumes.size() == 1)
  {
    return;
  }
  for (std::size_t i = 0; i < pieceOf.size(); ++i)
  {
    volumes[pieceOf[i]] += VolumeUnder(CornersOf(mesh, mesh.triangles[i]));
  }
  const double      largest = *std::max_element(volumes.begin(), volumes.end());
  std::vector<bool> kept(volumes.size());
  std::transform(volumes.begin(), volumes.end(), kept.begin(), [&](double volume) { return volume >= largest / 20; });
  for (std::size_t i = 0; i < pieceOf.size(); ++i)
  {
    if (const std::uint32_t piece = pieceOf[i]; !kept[piece] && volumes[piece] > 0)
    {
      const Facet  corners = CornersOf(mesh, mesh.triangles[i]);
      const Vector within = site.frame.Into(corners[0] - site.base.grid.spacing[0] * Normalized(AreaVector(corners)));
      kept[piece] = Holds(site.added, within) || std::any_of(tools.begin(), tools.end(), [&](const Tool & tool) {
                      return volumes[piece] > tool.GetBody(0).GetVolume() / 10 && tool.GetBody(0).Holds(within);
                    });
    }
  }
  for (const Pad & pad : site.pads)
  {
    std::optional<std::uint32_t> most;
    for (std::size_t i = 0; i < pieceOf.size() && site.pads.size() > 1; ++i)
    {
      if (volumes[pieceOf[i]] > (most ? volumes[*most] : 0) &&
          pad.Holds(site.frame.Into(mesh.vertices[mesh.triangles[i][0]])))
      {
        most = pieceOf[i];
      }
    }
    if (most)
    {
      kept[*most] = true;
    }
  }
  body.pieces = std::count(kept.begin(), kept.end(), true);
  body.crumbs = std::count_if(volumes.begin(), volumes.end(), [](double volume) { return volume > 0; }) - body.pieces;

  std::vector<bool> keep(pieceOf.size());
  std::transform(pieceOf.begin(), pieceOf.end(), keep.begin(), [&](std::uint32_t piece) { return kept[piece]; });
  mesh = SelectTriangles(mesh, keep);
}

} // namespace dexel::detail
