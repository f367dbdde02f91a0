// Builds the guide on rays. The base and the tools' walls are united into a "blank". Its prongs are cut off, and it is
// opened by a ball, which gives it its minimum wall. The cuts whose edges must stay sharp come last.
#include "Build/dexelBody.h"

#include "Build/dexelCarving.h"
#include "Build/dexelProngs.h"
#include "Build/dexelRaisedMarks.h"
#include "Build/dexelRounding.h"
#include "Build/dexelShadow.h"
#include "Build/dexelToolFooting.h"
#include "Plan/dexelPlanRules.h"

namespace dexel::detail
{
namespace
{
/** How far a sharp edge may reach into a bore, in millimetres. */
constexpr double BoreSlack = 0.005;

/** The most by which a bore is cut wider than planned, in millimetres. */
constexpr double LargestSag = 0.008;

/** The legs of a chamfer, in minimum walls. It takes a little more than the rounding would. */
constexpr double ChamferInWalls = 0.45;

/** The shapes that the tools and windows add and take away. */
struct Shapes
{
  std::vector<Trimmed> walls;

  /** What stands on each wall while the rims are rounded; see CapHeightInWalls. */
  std::vector<Trimmed> caps;

  /** The space over each stop, which must be empty. */
  std::vector<Convex> headrooms;

  /** The bores and slots, and the windows. */
  std::vector<Convex> channels;
  std::vector<Convex> windows;

  /** The slots alone. */
  std::vector<Convex> slots;

  /** The wider bores for metal sleeves. The shallow ones stop short of their shoulders by what the rounding takes. */
  std::vector<Convex> seats;
  std::vector<Convex> shallowSeats;

  std::vector<Surface> chamferFaces;

  /** Returns all that is cut out of the guide with sharp edges. */
  [[nodiscard]] std::vector<Convex>
  ListSharpCuts() const
  {
    std::vector<Convex> cuts;
    for (const auto * list : { &headrooms, &channels, &windows, &seats })
    {
      cuts.insert(cuts.end(), list->begin(), list->end());
    }
    return cuts;
  }
};

/** Returns how far the flat triangles of a bore lie inside its cylinder. The bore is cut wider by that much. */
double
SagOf(const Channel & channel, double spacing)
{
  return channel.round ? std::min(spacing * spacing / (4 * channel.halfWidth), LargestSag) : 0;
}

/** Bevels the four outer edges along the slot that was added last. The opening would round them unevenly, and so
 * undercut the stop. */
void
Chamfer(const Tool & slot, double leg, Shapes & shapes)
{
  const auto & [entry, axes, round, halfWidth, halfLength] = slot.channel;
  const std::array<Vector, 3> diagonals{ axes[0], Normalized(axes[1] + axes[2]), Normalized(axes[2] - axes[1]) };
  const double                toFace = (halfWidth + halfLength + 2 * slot.GetMargin() - leg) / std::sqrt(2.0);
  for (const Vector & normal : { diagonals[1], diagonals[2], -1 * diagonals[1], -1 * diagonals[2] })
  {
    const Trimmed::Plane face{ normal, Dot(entry, normal) + toFace };
    shapes.walls.back().planes.push_back(face);
    shapes.caps.back().planes.push_back(face);
  }
  Convex::Cuboid(entry, diagonals, { Endless, toFace, toFace }).AddFaces(shapes.chamferFaces);
}

/** Adds all of a tool's shapes but its channel, whose depth may depend on the blank. */
void
AddToolShapes(const Tool & tool, const Trimmed & walls, const GuidePlan & plan, Shapes & shapes)
{
  const double minWall = MinWallOf(plan);
  shapes.walls.push_back(walls);
  shapes.caps.push_back(
    { tool.channel.Between(-tool.height - CapHeightInWalls * minWall, -tool.height, tool.GetMargin()) });
  if (!tool.IsDrill() && minWall > 0)
  {
    Chamfer(tool, ChamferInWalls * minWall, shapes);
  }

  // The headroom is wider than needed by two cells, so that contouring cannot fill the corner of a sunken stop.
  const double forHandpiece = tool.handpiece ? *tool.handpiece / 2 - tool.channel.halfWidth : 0;
  shapes.headrooms.push_back(
    tool.channel.Between(-Endless, -tool.height, std::max(tool.GetMargin(), forHandpiece) + 2 * plan.spacing));
  if (tool.ledge > 0)
  {
    shapes.seats.push_back(tool.channel.Between(-Endless, tool.shoulder, tool.ledge));
    shapes.shallowSeats.push_back(tool.channel.Between(-Endless, tool.shoulder - minWall, tool.ledge));
  }
}

/** Appends the faces of a slot once more, to stand for the flare that the rounding gives its mouth. Contouring then
 * keeps the corners square there too, where a bevel would catch the saw. */
void
AddFlaredFaces(const Convex & slot, double spacing, std::vector<Surface> & surfaces)
{
  // Once the flare is this many steps wide, a chord across one cell hardly reaches into the slot.
  constexpr double widestFlare = 0.6;

  std::vector<Surface> faces;
  slot.AddFaces(faces);
  for (const Surface & face : faces)
  {
    surfaces.emplace_back([face, spacing](std::vector<Contact> & contacts, double reach) {
      face(contacts, std::max(reach, widestFlare * spacing));
    });
  }
}

/** Returns the faces whose edges are to be sharp. */
std::vector<Surface>
ListSurfaces(const Shapes & shapes, const Site & site, const GuidePlan & plan)
{
  std::vector<Surface> surfaces = site.added.surfaces;
  surfaces.insert(surfaces.end(), site.cut.surfaces.begin(), site.cut.surfaces.end());
  for (const Trimmed & walls : shapes.walls)
  {
    walls.shape.AddFaces(surfaces);
  }
  for (const Convex & cut : shapes.ListSharpCuts())
  {
    cut.AddFaces(surfaces);
  }
  surfaces.insert(surfaces.end(), shapes.chamferFaces.begin(), shapes.chamferFaces.end());

  for (const Convex & slot : shapes.slots)
  {
    AddFlaredFaces(slot, plan.spacing, surfaces);
  }

  // The ridges of the seat and the rims of the pads are sharp only if the opening has not rounded them.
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

/** Returns the blank: the base and the tools' walls, with nothing over a stop but its cap, and nothing in the
 * forbidden space. */
SolidData
MakeBlank(const Site & site, const Shapes & shapes, const Task & task)
{
  std::vector<CarvingStep> steps;
  for (const Trimmed & walls : shapes.walls)
  {
    steps.emplace_back(Boolean::Union, walls);
  }
  AddSteps(steps, Boolean::Difference, shapes.headrooms);
  for (const Trimmed & cap : shapes.caps)
  {
    steps.emplace_back(Boolean::Union, cap);
  }
  steps.emplace_back(Boolean::Difference, &site.forbidden);
  return Carve(site.base, steps, task);
}

/** Returns what balls of the minimum wall cover from inside the blank. Bores and windows are cut first, as they may
 * leave wedges where they break through the seat. */
SolidData
CoverWithMinWall(const SolidData & blank, const Shapes & shapes, const GuidePlan & plan, double step, const Task & task)
{
  std::vector<CarvingStep> cuts;
  AddSteps(cuts, Boolean::Difference, shapes.channels);
  AddSteps(cuts, Boolean::Difference, shapes.windows);
  AddSteps(cuts, Boolean::Difference, shapes.shallowSeats);
  return CoverWithBalls(blank, cuts, MinWallOf(plan), FindThinnestWall(plan) - plan.spacing / 2, step, task);
}

/** Whether the rounding would remove most of what the tools leave of a pad's base. */
bool
IsRoundedAway(const PadBase & pad, const SolidData & blank, const SolidData & covered, const Shapes & shapes)
{
  int present = 0;
  int lost = 0;
  for (const Vector & sample : pad.samples)
  {
    const auto holdsSample = [&](const Trimmed & walls) { return walls.shape.Holds(sample); };
    if (Holds(blank, sample) && std::none_of(shapes.walls.begin(), shapes.walls.end(), holdsSample))
    {
      ++present;
      lost += Holds(covered, sample) ? 0 : 1;
    }
  }
  // A small pad that is mostly a tool leaves too few samples to judge by.
  const bool isSizeable = 4 * static_cast<std::size_t>(present) > pad.samples.size();
  return isSizeable && 2 * lost > present;
}

/** Returns the pads whose base is thin all over, and widens `covered`, if there is one, so that it spares them. */
std::vector<ThinPad>
SpareThinPads(const Prongs &             prongs,
              const SolidData &          blank,
              const Site &               site,
              const Shapes &             shapes,
              std::optional<SolidData> & covered,
              const Task &               task)
{
  std::vector<ThinPad> thinPads;
  for (std::size_t i = 0; i < prongs.pads.size(); ++i)
  {
    const PadBase & pad = prongs.pads[i];
    const bool      isUnderMinWall = covered && IsRoundedAway(pad, blank, *covered, shapes);
    if (isUnderMinWall)
    {
      const Convex region = site.padRegions[i].Grown(blank.grid.spacing[0]);
      covered = Carve(*covered, { { Boolean::Union, Trimmed{ region } } }, task);
    }
    if (isUnderMinWall || pad.isThin)
    {
      thinPads.push_back({ site.pads[i].name, pad.samples[pad.samples.size() / 2], isUnderMinWall });
    }
  }
  return thinPads;
}

/** Appends the steps that put on the user's added parts, make the given cuts, and take off the user's cut parts. */
void
AddFinishingSteps(std::vector<CarvingStep> & steps, const Site & site, const std::vector<Convex> & cuts)
{
  if (!IsEmpty(site.added))
  {
    steps.emplace_back(Boolean::Union, &site.added);
    steps.emplace_back(Boolean::Difference, &site.forbidden);
  }
  AddSteps(steps, Boolean::Difference, cuts);
  steps.emplace_back(Boolean::Difference, &site.cut);
}

/** Returns the pads and tools that hang on the rest by a weak neck. Thin pads and detached tools are
 * reported as such. */
std::vector<Anchor>
FindWeakNecks(const SolidData &         blank,
              const Body &              body,
              const Site &              site,
              const std::vector<Tool> & tools,
              const Shapes &            shapes,
              double                    thickness,
              const Task &              task)
{
  std::vector<Anchor> anchors;
  for (std::size_t i = 0; i < site.pads.size(); ++i)
  {
    const auto isThisPad = [&](const ThinPad & thin) { return thin.name == site.pads[i].name; };
    if (std::none_of(body.thinPads.begin(), body.thinPads.end(), isThisPad))
    {
      anchors.push_back({ site.pads[i].name, site.padRegions[i], false });
    }
  }
  for (std::size_t i = 0; i < tools.size(); ++i)
  {
    if (body.attached[i])
    {
      anchors.push_back({ tools[i].name, tools[i].GetBody(0), true });
    }
  }
  // The bores and slots are left filled, since a tool's wall may be thinner than a neck.
  std::vector<Convex> cuts = shapes.headrooms;
  cuts.insert(cuts.end(), shapes.windows.begin(), shapes.windows.end());
  std::vector<CarvingStep> steps;
  AddFinishingSteps(steps, site, cuts);
  return FindWeaklyHeld(blank, steps, anchors, thickness, task);
}

/** Returns the guide's surface in LPS. A sharp edge is restored only where it keeps out of the bores and the gap. */
Mesh
ContourGuide(SolidData                 solid,
             const Site &              site,
             const std::vector<Tool> & tools,
             const Shapes &            shapes,
             const GuidePlan &         plan,
             const Task &              task)
{
  std::vector<Convex> drills;
  for (std::size_t i = 0; i < tools.size(); ++i)
  {
    if (tools[i].IsDrill())
    {
      drills.push_back(shapes.channels[i].Grown(-SagOf(tools[i].channel, plan.spacing) - BoreSlack));
    }
  }
  // An edge may come as near to the anatomy as the flat triangles of the seat do.
  const double leastGap = std::max(plan.clearance - plan.spacing / 8, 0.0);
  const auto   keepsClear = [&](const Vector & point) {
    std::uint32_t hint = 0;
    return std::none_of(drills.begin(), drills.end(), [&](const Convex & drill) { return drill.Holds(point); }) &&
           !site.drop.IsWithin(point, leastGap, hint);
  };
  solid.surfaces = ListSurfaces(shapes, site, plan);
  return site.frame.ToSurface(std::move(solid), task, keepsClear);
}
} // namespace

Body
BuildBody(const Site &              site,
          const GuidePlan &         plan,
          const std::vector<Tool> & tools,
          std::optional<double>     draftStep,
          const Task &              task)
{
  Body   body;
  Shapes shapes;
  for (const Tool & tool : tools)
  {
    const std::optional<Trimmed> standing = StandOnBase(tool, site);
    body.attached.push_back(standing.has_value());
    AddToolShapes(tool, standing.value_or(Trimmed{ tool.GetBody(0) }), plan, shapes);
  }
  SolidData blank = MakeBlank(site, shapes, task.Part(0, 0.1));
  for (const Tool & tool : tools)
  {
    body.depths.push_back(tool.depth ? *tool.depth : FindExit(tool.channel, blank, site));
    shapes.channels.push_back(tool.channel.Between(-Endless, body.depths.back(), SagOf(tool.channel, plan.spacing)));
    if (!tool.IsDrill())
    {
      shapes.slots.push_back(shapes.channels.back());
    }
  }
  for (const Channel & window : ListWindows(plan, site.frame))
  {
    shapes.windows.push_back(window.Between(-Endless, FindExit(window, blank, site)));
  }

  // Prongs go before the rounding, which then rounds their stumps.
  const Task beforeRounding = task.Part(0.1, 0.1);
  Prongs     prongs = FindProngs(site, shapes.walls, shapes.windows, plan.thickness, beforeRounding);
  if (prongs.removal)
  {
    blank = Carve(blank, { { Boolean::Difference, &*prongs.removal } }, beforeRounding);
    prongs.removal.reset();
  }
  std::optional<SolidData> covered;
  if (MinWallOf(plan) > 0)
  {
    covered = CoverWithMinWall(blank, shapes, plan, draftStep.value_or(0), task.Part(0.1, 0.65));
  }
  const Task afterRounding = task.Part(0.65, 0.65);
  body.thinPads = SpareThinPads(prongs, blank, site, shapes, covered, afterRounding);
  if (!draftStep)
  {
    body.weaklyHeld = FindWeakNecks(blank, body, site, tools, shapes, plan.thickness, afterRounding);
  }

  const std::vector<Convex> sharpCuts = shapes.ListSharpCuts();
  std::vector<CarvingStep>  steps;
  if (covered)
  {
    steps.emplace_back(Boolean::Intersection, &*covered);
  }
  AddFinishingSteps(steps, site, sharpCuts);
  SolidData solid = Carve(blank, steps, task.Part(0.65, 0.7));

  // Contouring needs much memory, and gets it faster if it can take over that of these two.
  covered.reset();
  blank = {};

  if (!draftStep && !plan.marks.empty())
  {
    const Task lettering = task.Part(0.7, 0.7);
    body.letters = RaiseMarks(solid, site, sharpCuts, plan, lettering);
    steps = { { Boolean::Union, &*body.letters }, { Boolean::Difference, &site.forbidden } };
    AddSteps(steps, Boolean::Difference, sharpCuts);
    solid = Carve(solid, steps, lettering);
  }

  body.mesh = ContourGuide(std::move(solid), site, tools, shapes, plan, task.Part(0.7, 1));
  if (body.mesh.triangles.empty())
  {
    site.pads[0].Refuse();
  }
  return body;
}

} // namespace dexel::detail
