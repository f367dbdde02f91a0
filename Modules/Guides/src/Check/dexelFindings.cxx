// The rules that turn measurements into findings, and their wording.
#include "Check/dexelFindings.h"

#include "Check/dexelFindingList.h"
#include "Check/dexelGuideMeasures.h"
#include "Check/dexelNotes.h"
#include "Check/dexelToolMeasures.h"
#include "Mesh/dexelTopology.h"
#include "Plan/dexelPlanRules.h"

namespace dexel::detail
{
namespace
{
/** In millimetres: how far an entry may lie from the anatomy, and how far past it play is measured. */
constexpr double EntrySlack = 1;
constexpr double PlayDepth = 10;

/** Paths that come nearer than this meet. */
constexpr double Touching = 0.01;

/** Triangles may face either way, so the inside is the side that the anatomy hides as seen along the insertion. Where
 * it hides both sides, as in an undercut, the crossings of the tool's axis are counted. */
bool
IsReversed(const Tool & tool, const Site & site, const Mesh & anatomy)
{
  const Vector &         entry = tool.channel.entry;
  const Vector &         way = tool.channel.axes[0];
  const std::vector<Hit> hits = site.anatomy.FindHits(entry, way, -3 * EntrySlack, 3 * EntrySlack);
  if (hits.empty())
  {
    return false;
  }
  const double crossing = std::min_element(hits.begin(), hits.end(), [](const Hit & a, const Hit & b) {
                            return std::abs(a.at) < std::abs(b.at);
                          })->at;
  const auto   isHidden = [&](double step) {
    return site.anatomy.FindHit(entry + (crossing + step) * way, { -1, 0, 0 }, 0, Bounds::Far).has_value();
  };
  if (!isHidden(-0.1) || !isHidden(0.1))
  {
    return isHidden(-0.1);
  }
  const std::vector<double> all = CrossLine(anatomy, site.frame.OutOf(entry), site.frame.OutOf(way));
  return all.size() % 2 == 0 && (std::lower_bound(all.begin(), all.end(), crossing - 1e-5) - all.begin()) % 2 == 1;
}

/** The first place where the drill or saw meets anatomy that is not the slope round its own entry: higher than such a
 * slope, or for a drill an overhang, such as the next crown, that it comes out of again. */
std::optional<Vector>
FindObstacle(const Tool & tool, const Site & site)
{
  constexpr double      steepest = 1.5;
  const Channel &       channel = tool.channel;
  std::optional<Vector> obstacle;
  double                first = -1.5 * EntrySlack;
  for (const Vector & start : channel.Cover(0, 0.4))
  {
    const double slack = std::min(1.5 * EntrySlack + steepest * Norm(start - channel.entry), tool.height);
    const auto   hit = site.anatomy.FindHit(start, channel.axes[0], tool.GetApproach(), first);
    if (hit && (hit->at < -slack ||
                (channel.round && site.anatomy.FindHit(start, channel.axes[0], hit->at + 0.01, -EntrySlack))))
    {
      first = hit->at;
      obstacle = start + first * channel.axes[0];
    }
  }
  return obstacle;
}

void
CheckEntry(const Tool & tool, bool attached, const Site & site, const Mesh & anatomy, FindingList & findings)
{
  const Vector & entry = tool.channel.entry;
  if (!site.anatomy.FindNearest(entry, EntrySlack))
  {
    findings.Add("entry-off-surface",
                 tool,
                 entry,
                 "has its entry over ",
                 EntrySlack,
                 R"( mm from the anatomy; move it, or aim it at the anatomy and set "snap")");
  }
  if (IsReversed(tool, site, anatomy))
  {
    findings.Add("tool-reversed",
                 tool,
                 entry,
                 R"(points out of the anatomy; turn its "direction" round, or raise an entry that lies in a cavity)");
    return;
  }
  if (const std::optional<Vector> obstacle = FindObstacle(tool, site))
  {
    findings.Add("tool-hits-anatomy",
                 tool,
                 *obstacle,
                 "meets the anatomy ",
                 Rounded(Dot(entry - *obstacle, tool.channel.axes[0])),
                 " mm before its entry, at ",
                 findings.Place(*obstacle),
                 "; check its entry, direction and size");
  }
  if (!attached)
  {
    findings.Add(
      "tool-detached", tool, entry, "misses the base; check its entry and direction, or widen the footprint");
  }
}

/** Saw cuts are meant to meet. */
void
CheckCrossings(const std::vector<Tool> & tools, FindingList & findings)
{
  const auto pathOf = [](const Tool & tool) { return tool.channel.Between(0, std::max(tool.GetReach(), 1e-3)); };
  for (auto tool = tools.begin(); tool != tools.end() && tool->channel.round; ++tool)
  {
    for (auto other = tool + 1; other != tools.end(); ++other)
    {
      if (const Approach approach = FindApproach(pathOf(*tool), pathOf(*other)); approach.distance < Touching)
      {
        findings.Add("tools-cross",
                     *tool,
                     approach.at,
                     "runs into ",
                     Quote(other->name),
                     " at ",
                     findings.Place(approach.at),
                     R"(; turn or move one, or give each its "depth")");
      }
    }
  }
}

std::optional<double>
CheckKeepOuts(const Tool & tool, const Site & site, const GuidePlan & plan, FindingList & findings)
{
  std::optional<double> least;
  for (std::size_t i = 0; i < site.keepOuts.size(); ++i)
  {
    const Approach approach = FindApproach(tool.channel.Between(tool.GetApproach(), tool.GetReach()), site.keepOuts[i]);
    least = std::min(least.value_or(Bounds::Far), approach.distance);
    if (approach.distance < std::max(plan.keepOut[i].distance, Touching))
    {
      findings.Add("near-keep-out",
                   tool,
                   approach.at,
                   approach.distance < Touching ? "runs into "
                                                : Text("comes within ", Rounded(approach.distance), " mm of "),
                   Quote(ItemName("keep_out", i)),
                   ", which needs ",
                   plan.keepOut[i].distance,
                   R"( mm; turn or move it, or give it less "depth")");
    }
  }
  return least;
}

void
CheckSlotDirections(const GuidePlan & plan, const std::vector<Tool> & tools, FindingList & findings)
{
  for (std::size_t i = 0; i < plan.slots.size(); ++i)
  {
    const Slot & slot = plan.slots[i];
    const Tool & tool = tools[plan.sleeves.size() + i];
    const double degrees = std::abs(90 - DegreesBetween(slot.direction, slot.normal));
    if (degrees > 1 && slot.direction != plan.insertion)
    {
      findings.Add("slot-direction",
                   Text(Quote(ItemName("slots", i) + ".direction"),
                        " is ",
                        std::lround(degrees),
                        " degrees out of the plane of the cut, and was turned into it; check \"normal\""),
                   tool.channel.entry,
                   tool.name);
    }
  }
}

void
CheckWalls(const Tool & tool, const ToolWalls & walls, const GuidePlan & plan, FindingList & findings)
{
  if (walls.sound < (tool.height - plan.clearance) / 2)
  {
    findings.Add("tool-breached",
                 tool,
                 walls.weakestAt,
                 "has a whole wall over only ",
                 Rounded(walls.sound),
                 " of its ",
                 tool.height,
                 " mm, and is weakest at ",
                 findings.Place(walls.weakestAt),
                 tool.wall < MinWallOf(plan) ? R"(; its "wall" is under "min_wall")"
                                             : "; make it narrower or higher, or move it or what cuts it");
  }
  else if (walls.stopHeight && (*walls.stopHeight)[1] < tool.height - SeatingTolerance)
  {
    findings.Add("tool-breached",
                 tool,
                 tool.channel.entry - tool.height * tool.channel.axes[0],
                 "has its stop cut down from ",
                 tool.height,
                 " to ",
                 Rounded((*walls.stopHeight)[1]),
                 " mm, so it would go too deep; check the tools and cuts that overlap it");
  }
}

/** One finding for each neighbourhood of thin places. Less than a printer's dot or two is a facet, not a wall. */
void
CheckThinPlaces(const Measures & measures, const Frame & frame, GuideReport & report)
{
  FindingList                      findings(report.findings, frame);
  constexpr double                 neighbourhood = 5;
  std::vector<std::vector<Vector>> clusters;
  for (const Vector & place : measures.thinPlaces)
  {
    const auto found = std::find_if(clusters.rbegin(), clusters.rend(), [&](const auto & cluster) {
      return Norm(cluster[0] - place) < neighbourhood;
    });
    (found == clusters.rend() ? clusters.emplace_back() : *found).push_back(place);
  }
  std::stable_sort(
    clusters.begin(), clusters.end(), [](const auto & a, const auto & b) { return a.size() > b.size(); });
  for (const std::vector<Vector> & cluster : clusters)
  {
    if (const double area = static_cast<double>(cluster.size()) * measures.areaOfPlace; area >= 0.5)
    {
      const Vector & at = cluster[0];
      for (const Vector & place : cluster)
      {
        report.thinPlaces.push_back(frame.OutOf(place));
      }
      findings.Add("thin-wall",
                   Text(Rounded(area),
                        " mm2 near ",
                        findings.Place(at),
                        " is thinner than ",
                        MinWallOf(report.plan),
                        " mm; move what meets there: the edge of a pad, a tool, a window or a part"),
                   at);
    }
  }
}

void
ListWarnings(GuideReport & report)
{
  report.warnings.clear();
  for (const GuideFinding & finding : report.findings)
  {
    report.warnings.push_back(finding.message);
  }
}
} // namespace

void
CheckPlan(const Body &              body,
          const Site &              site,
          const std::vector<Tool> & tools,
          const Mesh &              anatomy,
          GuideReport &             report)
{
  FindingList findings(report.findings, site.frame);
  report.insertion = site.frame.GetAxes()[0];
  report.pieces = body.pieces;
  report.crumbsDropped = body.crumbs;
  if (report.pieces > 1)
  {
    findings.Add(
      "pieces",
      Text("the guide is in ", report.pieces, " pieces; widen the footprint, add a bridge, or shorten a slot"));
  }
  for (std::size_t i = 0; i < tools.size(); ++i)
  {
    CheckEntry(tools[i], body.attached[i], site, anatomy, findings);
    ToolReport & tool = report.tools.emplace_back();
    tool.name = tools[i].name;
    tool.entry = EntryOf(report.plan, i);
    tool.workingLength = tools[i].depth ? std::optional(tools[i].height + *tools[i].depth) : std::nullopt;
    tool.keepOutDistance = CheckKeepOuts(tools[i], site, report.plan, findings);
  }
  CheckCrossings(tools, findings);
  CheckSlotDirections(report.plan, tools, findings);
  ListWarnings(report);
}

void
CheckSurface(const Mesh &              guide,
             const Site &              site,
             const std::vector<Tool> & tools,
             GuideReport &             report,
             const Task &              task)
{
  const GuidePlan &          plan = report.plan;
  FindingList                findings(report.findings, site.frame);
  std::optional<IndexedMesh> surface;
  // Side by side, since both are serial.
  task.Part(0, 0.2).For(2, [&](std::size_t which) {
    if (which == 0)
    {
      surface.emplace(Mesh{ site.frame.Into(guide.vertices), guide.triangles, {} });
      return;
    }
    const MeshSummary summary = InspectSurface(guide);
    report.watertight = summary.watertight;
    report.volume = summary.volume;
  });
  const Measures  measures = MeasureSurface(*surface, site, plan, report, task.Part(0.2, 0.8));
  const Stability stability(measures.seat);
  report.freeMotions = stability.CountFreeMotions();

  std::vector<ToolWalls> walls(tools.size());
  task.Part(0.8, 1).For(tools.size(), [&](std::size_t i) {
    const auto & [entry, axes, round, halfWidth, halfLength] = tools[i].channel;
    walls[i] = MeasureTool(tools[i], tools, *surface, plan);
    report.tools[i].guidedLength = walls[i].guided;
    report.tools[i].stopHeight = walls[i].stopHeight;
    // A saw that shifts within its own plane makes the same cut.
    report.tools[i].play =
      stability.FindPlay(entry + PlayDepth * axes[0], { axes.begin() + 1, axes.begin() + (round ? 3 : 2) });
  });

  for (std::size_t i = 0; i < tools.size(); ++i)
  {
    if (!HasFinding(report, tools[i], { "tool-reversed", "tool-detached" }))
    {
      CheckWalls(tools[i], walls[i], plan, findings);
    }
  }
  if (report.freeMotions > 0)
  {
    findings.Add("unstable",
                 Text("the seat leaves ",
                      report.freeMotions,
                      " of 6 motions free, so the guide can slide or turn; take the footprint over an edge or a bump"));
  }
  if (report.smallestClearance < plan.clearance - SeatingTolerance)
  {
    findings.Add("clearance",
                 Text("the clearance falls to ",
                      Rounded(report.smallestClearance),
                      " mm; give a ",
                      plan.tolerance > SeatingTolerance / 2 ? R"(smaller "tolerance")" : R"(finer "spacing")"),
                 measures.tightestAt);
  }
  CheckThinPlaces(measures, site.frame, report);
  NoteDoubtsOfSurface(*surface, site, tools, report);
  ListWarnings(report);
}

} // namespace dexel::detail
