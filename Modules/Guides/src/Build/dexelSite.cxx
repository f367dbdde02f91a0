// Casts the anatomy to rays. The base is all that lies within clearance + thickness of the anatomy and inside a pad.
// The forbidden space is the anatomy grown by the clearance and swept along the insertion. The one less the other is a
// shell that can be lowered onto the anatomy.
#include "Build/dexelSite.h"

#include "Build/dexelBridge.h"
#include "Build/dexelCarving.h"
#include "Build/dexelCracks.h"
#include "Build/dexelCurvePatch.h"
#include "Build/dexelFarOffset.h"
#include "Build/dexelFence.h"
#include "Build/dexelRaisedMarks.h"
#include "Build/dexelShadow.h"
#include "Cast/dexelCasting.h"
#include "Mesh/dexelTopology.h"
#include "Offset/dexelSkin.h"

namespace dexel::detail
{
namespace
{
/** The flat triangles of a guide come nearer to a keep-out than their vertices do, but by less than this. */
constexpr double KeepOutMargin = 0.02;

/** Returns how deep a tool's walls may go. Bone that falls away from the entry more steeply than about 60 degrees is no
 * base for them. */
double
DeepestWalls(const Tool & tool)
{
  return 2 * (std::max(tool.channel.halfWidth, tool.channel.halfLength) + tool.GetMargin());
}

/** Returns a box that holds all of a tool that is checked against the anatomy: its path, and its handpiece. */
Bounds
BoundsOfPath(const Tool & tool)
{
  // A saw with no depth is followed only to its entry.
  const bool isFollowed = tool.IsDrill() || tool.depth;
  Bounds     bounds = tool.channel.Between(tool.GetApproach(), 0).GetBounds();
  for (const Cut & cut : tool.ListCuts())
  {
    bounds = Hull(bounds, cut.section.Between(tool.GetApproach(), isFollowed ? cut.depth : 0).GetBounds());
  }
  if (tool.handpiece)
  {
    bounds = Hull(bounds, tool.GetHandpieceSection().Between(-tool.height - Tool::HandpieceLength, 0).GetBounds());
  }
  return bounds;
}

Grid
ChooseLattice(const Bounds & bounds, double spacing)
{
  try
  {
    return LatticeFromZero(bounds, spacing);
  }
  catch (const Error & error)
  {
    throw Error(Prefixed(R"("spacing" is too fine for the footprint and tools: )", error.ToMessage()));
  }
}

/** A pad, with the part of the anatomy that it rests on. `reach` is how far the base's outer face stands off that. */
class PadOnBone
{
public:
  /** Throws Error if the pad misses the anatomy. */
  PadOnBone(const Pad & pad, const Site & site, double reach, const Task & task)
    : m_Pad(pad)
    , m_Site(site)
    , m_Reach(reach)
    , m_Patch(pad.solid ? Mesh{} : FindPatch(pad.curve, reach, site.anatomy, task))
  {
    Bounds underPad = BoundsAround(m_Patch.vertices);
    if (pad.solid)
    {
      const Bounds window = Grown(pad.bounds, reach);
      const auto   meetsWindow = [&](const Bounds & box) { return !IsEmpty(Common(box, window)); };
      site.anatomy.Search(meetsWindow, [&](const Facet & corners) {
        if (const Bounds box = BoundsAround(corners); meetsWindow(box))
        {
          underPad = Hull(underPad, box);
        }
      });
    }
    m_Bounds = Common(pad.bounds, Grown(underPad, reach));
    if (IsEmpty(m_Bounds))
    {
      pad.Refuse();
    }
  }

  /** Returns a box that holds the pad's base. */
  [[nodiscard]] const Bounds &
  GetBounds() const
  {
    return m_Bounds;
  }

  /** Returns the pad's own box or ball, or for a curve those bounds. */
  [[nodiscard]] Convex
  GetRegion() const
  {
    return m_Pad.solid.value_or(Convex::Cuboid(m_Bounds));
  }

  /** Returns all that lies in the pad and within reach of its anatomy. */
  [[nodiscard]] SolidData
  Cast(const Grid & grid, const Task & task) const
  {
    const Bounds bounds = Grown(m_Bounds, grid.spacing[0]);
    const Task   aside = task.Aside();
    if (m_Pad.solid)
    {
      return Carve(CastFarOffset(m_Site.nearest, m_Reach, GetRegion(), bounds, grid, task),
                   { { Boolean::Intersection, Trimmed{ *m_Pad.solid } } },
                   aside);
    }
    const PacketSearch patch(m_Patch, aside);
    const SolidData    fence = CastSolid(BuildFence(m_Pad.curve, m_Reach, m_Site.anatomy), grid, aside);
    return Combine(CastFarOffset(patch, m_Reach, GetRegion(), bounds, grid, task), fence, Boolean::Intersection, aside);
  }

private:
  const Pad &  m_Pad;
  const Site & m_Site;
  double       m_Reach;

  /** For a curve, the surface that it encloses. */
  Mesh   m_Patch;
  Bounds m_Bounds;
};

/** Adds `more` to a solid. */
void
Unite(SolidData & solid, SolidData more, const Task & task)
{
  if (IsEmpty(solid))
  {
    solid = std::move(more);
  }
  else
  {
    solid = Combine(solid, more, Boolean::Union, task);
  }
}

/** Returns the union of the user's parts, with their exact surfaces, so that their edges stay sharp. */
SolidData
CastParts(const std::vector<PlanMesh> & parts, const Frame & frame, const Grid & grid, const Task & task)
{
  SolidData solid = EmptySolid(grid);
  for (const PlanMesh & part : parts)
  {
    const Mesh turned = frame.Into(part.mesh);
    SolidData  cast = CastSolid(turned, grid, task);
    cast.surfaces = { SurfaceOf(turned, grid, task) };
    Unite(solid, std::move(cast), task);
  }
  return solid;
}

/** Whether a pad rests on anything: whether some ray along the insertion enters the forbidden space within the pad. */
bool
HasSeat(const RealRays & pad, const RealRays & forbidden)
{
  for (int slice = 0; slice < pad.GetSlices(); ++slice)
  {
    for (int row = 0; row < pad.GetRows(); ++row)
    {
      const Ray<RealRun> own = pad(row, slice);
      const Ray<RealRun> other = forbidden(row, slice);
      if (!own.empty() && !other.empty() && own[0].begin < other[0].begin && other[0].begin < own[own.size() - 1].end)
      {
        return true;
      }
    }
  }
  return false;
}
} // namespace

Frame
FrameOf(const GuidePlan & plan)
{
  // Along the axes of a box, the lattice is smallest and the box's faces are flat.
  const auto * box = std::get_if<BoxFootprint>(&plan.footprint);
  return box != nullptr ? Frame(plan.insertion, box->axes) : Frame(plan.insertion);
}

Bounds
FindInfluence(const GuidePlan & plan, double slack)
{
  const Frame frame = FrameOf(plan);
  Bounds      bounds;
  for (const Pad & pad : ListPads(plan, frame))
  {
    bounds = Hull(bounds, pad.bounds);
  }
  for (const Tool & tool : ListTools(plan, frame))
  {
    const Bounds walls = tool.channel.Between(tool.GetApproach(), DeepestWalls(tool), tool.GetMargin()).GetBounds();
    bounds = Hull(bounds, Grown(Hull(walls, BoundsOfPath(tool)), 2 * slack));
  }
  for (const GuideBridge & bridge : plan.bridges)
  {
    bounds = Hull(bounds, Grown(BoundsAround(frame.Into(bridge.points)), bridge.diameter / 2));
  }
  for (const PlanMesh & part : plan.add)
  {
    bounds = Hull(bounds, BoundsOf(part.mesh, frame.GetAxes()));
  }
  bounds = Grown(bounds, 2 * (plan.clearance + plan.thickness));
  bounds.lower[0] = -Bounds::Far;
  return bounds;
}

Site::Site(const Mesh & wholeAnatomy, const GuidePlan & plan, double slack, const Task & task)
  : frame(FrameOf(plan))
  , pads(ListPads(plan, frame))
  , influence(FindInfluence(plan, slack))
  , isOpen(HasBoundary(wholeAnatomy, task.Aside()))
  , anatomy(frame.Into(wholeAnatomy, influence), task.Aside())
  , openEdges(isOpen ? SpanCracks(anatomy, influence) : std::vector<Vector>{})
  , nearest(anatomy.mesh, anatomy.tree, task.Aside())
  , drop(anatomy.mesh, anatomy.tree, plan.clearance, task.Aside())
  , m_CapHeight(CapHeightInWalls * std::max(MinWallOf(plan), 1.0))
{
  const Task aside = task.Aside();
  for (const KeepOut & keepOut : plan.keepOut)
  {
    keepOuts.emplace_back(frame.Into(keepOut.surface.mesh));
  }
  for (const ProtectedStructure & structure : plan.protect)
  {
    protectedMeshes.emplace_back(structure.label ? Mesh{} : frame.Into(structure.surface.mesh));
  }

  // First find all the regions that may hold material. Rays are followed only there.
  std::vector<PadOnBone> padsOnBone;
  for (const Pad & pad : pads)
  {
    padRegions.push_back(padsOnBone.emplace_back(pad, *this, plan.clearance + plan.thickness, aside).GetRegion());
    m_BaseBounds = Hull(m_BaseBounds, padsOnBone.back().GetBounds());
  }
  std::vector<Convex>       regions = padRegions;
  const std::vector<Convex> bars = LayBridges(plan, regions);
  attachments = bars;
  Bounds bounds = m_BaseBounds;
  for (const PlanMesh & part : plan.add)
  {
    regions.push_back(attachments.emplace_back(Convex::Cuboid(BoundsOf(part.mesh, frame.GetAxes()))));
    bounds = Hull(bounds, regions.back().GetBounds());
  }
  for (const Tool & tool : ListTools(plan, frame))
  {
    const double above = tool.height + m_CapHeight + slack;
    regions.push_back(
      m_ToolRegions.emplace_back(tool.channel.Between(-above, LimitOfWalls(tool) + slack, tool.GetMargin() + slack)));
    bounds = Hull(bounds, regions.back().GetBounds());
  }
  if (!plan.marks.empty())
  {
    // Lettering may stand out of any face.
    bounds = Grown(bounds, LetterRelief + plan.spacing);
    for (Convex & region : regions)
    {
      region = region.Grown(LetterRelief);
    }
  }
  const Grid grid = ChooseLattice(bounds, plan.spacing);

  // The shadow holds the anatomy's inside, so nothing has to decide what that is, and an open scan needs no repair.
  forbidden = CastShadow(drop, Bounds::Far, regions, grid, task.Part(0, 0.6));
  for (std::size_t i = 0; i < keepOuts.size(); ++i)
  {
    const BallDrop keptAway(keepOuts[i].mesh, keepOuts[i].tree, plan.keepOut[i].distance + KeepOutMargin);
    Unite(forbidden, CastShadow(keptAway, Bounds::Far, regions, grid, aside), aside);
  }

  base = EmptySolid(grid);
  for (std::size_t i = 0; i < pads.size(); ++i)
  {
    SolidData pad = padsOnBone[i].Cast(grid, task.Part(0.6, 1).Step(i, pads.size()));
    if (!HasSeat(pad.rays[0], forbidden.rays[0]))
    {
      pads[i].Refuse();
    }
    Unite(base, std::move(pad), aside);
  }
  if (!bars.empty())
  {
    std::vector<CarvingStep> steps;
    AddSteps(steps, Boolean::Union, bars);
    base = Carve(base, steps, aside);
  }
  added = CastParts(plan.add, frame, grid, aside);
  cut = CastParts(plan.cut, frame, grid, aside);
}

std::vector<Convex>
Site::LayBridges(const GuidePlan & plan, std::vector<Convex> & regions)
{
  std::vector<Obstacle> obstacles{ { &anatomy, plan.clearance } };
  for (std::size_t i = 0; i < keepOuts.size(); ++i)
  {
    obstacles.push_back({ &keepOuts[i], plan.keepOut[i].distance });
  }
  std::vector<Convex> bars;
  for (const GuideBridge & bridge : plan.bridges)
  {
    Bounds bounds;
    for (const Convex & bar : LayBridge(frame.Into(bridge.points), bridge.diameter, obstacles))
    {
      bars.push_back(bar);
      bounds = Hull(bounds, bar.GetBounds());
    }
    regions.push_back(Convex::Cuboid(bounds));
    m_BaseBounds = Hull(m_BaseBounds, bounds);
  }
  return bars;
}

double
Site::LimitOfWalls(const Tool & tool) const
{
  double farthest = 0;
  for (const Vector & corner : Corners(m_BaseBounds))
  {
    farthest = std::max(farthest, Dot(corner - tool.channel.entry, tool.channel.axes[0]));
  }
  return std::min(farthest, DeepestWalls(tool));
}

bool
Site::Covers(const Tool & tool) const
{
  // The walls lie within the hull of two rings of points, if the rings are wider than the walls by their own spacing.
  constexpr double    pointGap = 0.5;
  const Vector &      way = tool.channel.axes[0];
  std::vector<Vector> rings;
  for (const Vector & point : tool.channel.Outline(tool.GetMargin() + pointGap, pointGap))
  {
    rings.insert(rings.end(), { point - (tool.height + m_CapHeight) * way, point + LimitOfWalls(tool) * way });
  }
  const auto holdsWalls = [&](const Convex & region) {
    return std::all_of(rings.begin(), rings.end(), [&](const Vector & point) { return region.Holds(point); });
  };
  const Bounds withPath = Hull(influence, BoundsOfPath(tool));
  return withPath.lower == influence.lower && withPath.upper == influence.upper &&
         std::any_of(m_ToolRegions.begin(), m_ToolRegions.end(), holdsWalls);
}

} // namespace dexel::detail
