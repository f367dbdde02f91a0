// Casts the anatomy to rays: the base is an offset shell within the pads, and the forbidden space a swept offset.
#include "Build/dexelSite.h"

#include "Build/dexelBridge.h"
#include "Build/dexelCarving.h"
#include "Build/dexelCracks.h"
#include "Build/dexelCurvePatch.h"
#include "Build/dexelEnvelope.h"
#include "Build/dexelFence.h"
#include "Build/dexelShadow.h"
#include "Cast/dexelCasting.h"
#include "Mesh/dexelTopology.h"
#include "Offset/dexelSkin.h"

namespace dexel::detail
{
namespace
{
/** More than the flat triangles of a guide come nearer to a keep-out than their vertices. */
constexpr double KeepOutMargin = 0.02;

/** Bone that falls away more steeply than about 60 degrees from a tool's entry is no base for its walls. */
double
DeepestWalls(const Tool & tool)
{
  return 2 * (std::max(tool.channel.halfWidth, tool.channel.halfLength) + tool.GetMargin());
}

/** A drill is followed to its end, and a saw only to its entry. */
Bounds
CheckedPath(const Tool & tool)
{
  return tool.channel.Between(tool.GetApproach(), tool.channel.round ? tool.GetReach() : 0).GetBounds();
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
    throw Error(std::string(R"("spacing" is too fine for the footprint and tools: )") + error.what());
  }
}

/** A pad, with the surface that it rests on. */
class PadOnBone
{
public:
  PadOnBone(const Pad & pad, const Site & site, double reach, const Task & task)
    : m_Pad(pad)
    , m_Site(site)
    , m_Reach(reach)
    , m_Patch(pad.solid ? Mesh{} : FindPatch(pad.curve, reach, site.anatomy, task))
  {
    Bounds under = BoundsAround(m_Patch.vertices);
    if (pad.solid)
    {
      const Bounds window = Grown(pad.bounds, reach);
      const auto   meets = [&](const Bounds & box) { return !IsEmpty(Common(box, window)); };
      site.anatomy.Search(meets, [&](const Facet & corners) {
        const Bounds box = BoundsAround(corners);
        under = meets(box) ? Hull(under, box) : under;
      });
    }
    m_Bounds = Common(pad.bounds, Grown(under, reach));
    if (IsEmpty(m_Bounds))
    {
      pad.Refuse();
    }
  }

  [[nodiscard]] const Bounds &
  GetBounds() const
  {
    return m_Bounds;
  }

  [[nodiscard]] Convex
  GetRegion() const
  {
    return m_Pad.solid.value_or(Convex::Cuboid(m_Bounds));
  }

  [[nodiscard]] SolidData
  Cast(const Grid & grid, const Task & task) const
  {
    const Bounds bounds = Grown(m_Bounds, grid.spacing[0]);
    const Task   aside = task.Part(0, 0);
    if (m_Pad.solid)
    {
      return Carve(CastEnvelope(m_Site.nearest, m_Reach, GetRegion(), bounds, grid, task),
                   { { Boolean::Intersection, Trimmed{ *m_Pad.solid } } },
                   aside);
    }
    const PacketSearch patch(m_Patch, std::make_shared<const Bvh>(m_Patch), aside);
    const SolidData    fence = CastSolid(BuildFence(m_Pad.curve, m_Reach, m_Site.anatomy), grid, aside);
    return Combine(CastEnvelope(patch, m_Reach, GetRegion(), bounds, grid, task), fence, Boolean::Intersection, aside);
  }

private:
  const Pad &  m_Pad;
  const Site & m_Site;
  double       m_Reach;
  Mesh         m_Patch;
  Bounds       m_Bounds;
};

void
Unite(SolidData & solid, SolidData more, const Task & task)
{
  const bool isFirst = solid.rays[0].CountRuns() == 0;
  solid = isFirst ? std::move(more) : Combine(solid, more, Boolean::Union, task);
}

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

/** Whether any of a pad lies in front of the forbidden space, which reaches to the end of each ray along axis 0. */
bool
Shows(const RealRays & pad, const RealRays & forbidden)
{
  for (int slice = 0; slice < pad.GetSlices(); ++slice)
  {
    for (int row = 0; row < pad.GetRows(); ++row)
    {
      const Ray<RealRun> own = pad(row, slice);
      const Ray<RealRun> other = forbidden(row, slice);
      if (!own.empty() && !other.empty() && own[0].begin < other[0].begin && other[0].begin < own.end()[-1].end)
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
    bounds = Hull(bounds, Grown(Hull(walls, CheckedPath(tool)), 2 * slack));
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
  , anatomy(frame.Into(wholeAnatomy, influence))
  , openEdges(HasBoundary(wholeAnatomy) ? SpanCracks(anatomy, influence) : std::vector<Vector>{})
  , nearest(anatomy.mesh, anatomy.tree, task.Part(0, 0))
  , drop(anatomy.mesh, anatomy.tree, plan.clearance)
  , m_CapHeight(1.5 * std::max(MinWallOf(plan), 1.0))
{
  const Task            aside = task.Part(0, 0);
  std::vector<Obstacle> obstacles{ { &anatomy, plan.clearance } };
  keepOuts.reserve(plan.keepOut.size());
  for (const KeepOut & keepOut : plan.keepOut)
  {
    obstacles.emplace_back(&keepOuts.emplace_back(frame.Into(keepOut.surface.mesh)), keepOut.distance);
  }

  // All that may hold material. Rays are followed only there.
  std::vector<Convex>    regions;
  std::vector<PadOnBone> resting;
  for (const Pad & pad : pads)
  {
    regions.push_back(resting.emplace_back(pad, *this, plan.clearance + plan.thickness, aside).GetRegion());
    m_BaseBounds = Hull(m_BaseBounds, resting.back().GetBounds());
  }
  std::vector<CarvingStep> bars;
  for (const GuideBridge & bridge : plan.bridges)
  {
    Bounds bounds;
    for (const Convex & bar : LayBridge(frame.Into(bridge.points), bridge.diameter, obstacles))
    {
      bars.emplace_back(Boolean::Union, Trimmed{ bar });
      bounds = Hull(bounds, bar.GetBounds());
    }
    regions.push_back(Convex::Cuboid(bounds));
    m_BaseBounds = Hull(m_BaseBounds, bounds);
  }
  Bounds bounds = m_BaseBounds;
  for (const PlanMesh & part : plan.add)
  {
    regions.push_back(Convex::Cuboid(BoundsOf(part.mesh, frame.GetAxes())));
    bounds = Hull(bounds, regions.back().GetBounds());
  }
  for (const Tool & tool : ListTools(plan, frame))
  {
    const double above = tool.height + m_CapHeight + slack;
    regions.push_back(
      m_Covered.emplace_back(tool.channel.Between(-above, LimitOfWalls(tool) + slack, tool.GetMargin() + slack)));
    bounds = Hull(bounds, regions.back().GetBounds());
  }
  const Grid grid = ChooseLattice(bounds, plan.spacing);

  // The shadow holds the anatomy's inside, so nothing has to decide what that is, and an open scan needs no repair.
  forbidden = CastShadow(drop, Bounds::Far, regions, grid, task.Part(0, 0.6));
  for (std::size_t i = 0; i < keepOuts.size(); ++i)
  {
    const BallDrop away(keepOuts[i].mesh, keepOuts[i].tree, plan.keepOut[i].distance + KeepOutMargin);
    Unite(forbidden, CastShadow(away, Bounds::Far, regions, grid, aside), aside);
  }
  base = EmptySolid(grid);
  for (std::size_t i = 0; i < pads.size(); ++i)
  {
    const double share = 0.4 / static_cast<double>(pads.size());
    SolidData    pad = resting[i].Cast(grid, task.Part(0.6 + share * i, 0.6 + share * (i + 1)));
    if (!Shows(pad.rays[0], forbidden.rays[0]))
    {
      pads[i].Refuse();
    }
    Unite(base, std::move(pad), aside);
  }
  if (!bars.empty())
  {
    base = Carve(base, bars, aside);
  }
  added = CastParts(plan.add, frame, grid, aside);
  cut = CastParts(plan.cut, frame, grid, aside);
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
  const Vector &      way = tool.channel.axes[0];
  std::vector<Vector> corners;
  for (const Vector & point : tool.channel.Outline(tool.GetMargin() + 0.5, 0.5))
  {
    corners.insert(corners.end(), { point - (tool.height + m_CapHeight) * way, point + LimitOfWalls(tool) * way });
  }
  const Bounds both = Hull(influence, CheckedPath(tool));
  return both.lower == influence.lower && both.upper == influence.upper &&
         std::any_of(m_Covered.begin(), m_Covered.end(), [&](const Convex & region) {
           return std::all_of(corners.begin(), corners.end(), [&](const Vector & at) { return region.Holds(at); });
         });
}

} // namespace dexel::detail
