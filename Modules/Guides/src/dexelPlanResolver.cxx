// Resolves a plan in three steps, each of which needs the one before: the insertion, the curves, and the entries.
#include "dexelPlanResolver.h"

#include "Build/dexelCurveLaying.h"
#include "Build/dexelSite.h"
#include "Plan/dexelJson.h"
#include "Plan/dexelPlanRules.h"
#include "dexelGuide.h"

namespace dexel::detail
{
namespace
{
/** Throws Error for a size that could fall between the rays, or for a mesh that the plan has only named. */
void
RequireBuildable(const GuidePlan & plan)
{
  if (const auto [size, key] = FindFinestSize(plan); size < 2 * plan.spacing)
  {
    throw Error(Text(Quote(key), " is ", size, ", too fine for the rays; set \"spacing\" to ", size / 2, " or less"));
  }
  ForEachMesh(plan, [](const PlanMesh & part, const std::string & key) {
    if (!part.mesh.triangles.empty())
    {
      return;
    }
    if (part.file.empty())
    {
      throw Error(Quote(key) + " needs a label image as the anatomy; give one, or a mesh to keep out");
    }
    throw Error(Text(Quote(key), " names ", Quote(part.file), ", which is empty or has not been read; see ReadMeshes"));
  });
}

/** Moves a tool's entry, if it snaps, to the nearest place where its axis enters the anatomy.
 *
 * A tool that has just left the anatomy at its entry is reversed. It must not jump through the bone to where it went
 * in, which would hide the mistake. It snaps to that exit instead, and the checks then report it. They also report an
 * axis that misses the anatomy. */
template <typename TTool>
void
Snap(TTool & tool, const Vector & way, const Mesh & anatomy)
{
  if (!std::exchange(tool.snap, false))
  {
    return;
  }
  // An exit counts only if it lies behind the entry or just ahead of it, and as if it were further away,
  // in millimetres.
  constexpr double          farthestExitAhead = 0.5;
  constexpr double          exitPenalty = 3;
  const std::vector<double> crossings = CrossLine(anatomy, tool.entry, way);
  double                    move = 0;
  double                    leastCost = Bounds::Far;
  for (std::size_t i = 0; i < crossings.size(); ++i)
  {
    const bool   isExit = i % 2 == 1;
    const double cost = std::abs(crossings[i]) + (isExit ? exitPenalty : 0);
    if (cost < leastCost && (!isExit || crossings[i] < farthestExitAhead))
    {
      leastCost = cost;
      move = crossings[i];
    }
  }
  tool.entry = tool.entry + move * way;
}
} // namespace

GuidePlan
KeepOnlyBase(const GuidePlan & plan)
{
  return { plan.clearance, plan.thickness, plan.spacing, plan.insertion, plan.footprint, {}, {}, plan.morePads };
}

void
PlanResolver::FindInsertion(GuidePlan & plan, const Mesh & anatomy, const Task & task)
{
  plan.insertion = {};
  std::pair<std::string, std::vector<Vector>> key{ DescribePlan(KeepOnlyBase(plan)), {} };
  for (const Sleeve & sleeve : plan.sleeves)
  {
    key.second.push_back(sleeve.direction);
  }
  for (const Slot & slot : plan.slots)
  {
    key.second.push_back(slot.direction);
  }
  if (key != m_InsertionKey)
  {
    m_Insertion = ProposeInsertion(anatomy, plan, task.ToContext());
    m_InsertionKey = std::move(key);
  }
  plan.insertion = m_Insertion;
  plan.autoInsertion = false;
}

void
PlanResolver::LayCurves(GuidePlan & plan, const Mesh & anatomy)
{
  if (std::string key = DescribePlan(KeepOnlyBase(plan)); key != m_PadsKey)
  {
    std::vector<GuidePad> pads = ListPads(plan);
    for (std::size_t i = 0; i < pads.size(); ++i)
    {
      if (auto * curve = std::get_if<CurveFootprint>(&pads[i]))
      {
        *curve = LayCurve(*curve, PadName(plan, i), anatomy, FrameOf(plan), plan.clearance + plan.thickness);
      }
    }
    m_Pads = std::move(pads);
    m_PadsKey = std::move(key);
  }
  plan.footprint = m_Pads.front();
  plan.morePads.assign(m_Pads.begin() + 1, m_Pads.end());
}

GuidePlan
PlanResolver::Resolve(const GuidePlan & plan, const Mesh & anatomy, const Task & task)
{
  RequireBuildable(plan);
  GuidePlan resolved = plan;
  if (plan.autoInsertion)
  {
    FindInsertion(resolved, anatomy, task);
  }
  if (plan.version >= 2)
  {
    LayCurves(resolved, anatomy);
  }
  for (Sleeve & sleeve : resolved.sleeves)
  {
    Snap(sleeve, Normalized(sleeve.direction), anatomy);
  }
  for (Slot & slot : resolved.slots)
  {
    if (slot.direction == Vector{})
    {
      slot.direction = resolved.insertion;
    }
    Snap(slot, SquareAxes(slot.direction, slot.normal)[0], anatomy);
  }
  // A slot that follows the insertion may have come to run along its own normal.
  RequireValid(resolved);
  return resolved;
}

} // namespace dexel::detail
