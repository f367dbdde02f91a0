// Checks each tool's entry, by following lines along the tool through the anatomy's triangles.
#include "Check/dexelEntryChecks.h"

#include "Plan/dexelPlanRules.h"

namespace dexel::detail
{
namespace
{
/** How far an entry may lie from the anatomy, and how far it may snap without a note, in millimetres. */
constexpr double EntrySlack = 1;
constexpr double LongSnap = 5;

/** How far a slot's direction may lie out of the plane of its cut. */
constexpr double MostDegreesOutOfPlane = 1;

/** Whether a tool points out of the anatomy at its entry. */
bool
IsReversed(const Tool & tool, const Inspection & inspection)
{
  const Site &           site = inspection.site;
  const Vector &         entry = tool.channel.entry;
  const Vector &         way = tool.channel.axes[0];
  const std::vector<Hit> hits = site.anatomy.FindHits(entry, way, -3 * EntrySlack, 3 * EntrySlack);
  if (hits.empty())
  {
    return false;
  }
  const auto   isNearer = [](const Hit & a, const Hit & b) { return std::abs(a.at) < std::abs(b.at); };
  const double crossing = std::min_element(hits.begin(), hits.end(), isNearer)->at;

  // Triangles may face either way, so the inside is the side that the anatomy hides as seen along the insertion.
  constexpr double offSurface = 0.1;
  const auto       isHiddenAt = [&](double depth) {
    return site.anatomy.FindHit(tool.channel.At(depth), { -1, 0, 0 }, 0, Bounds::Far).has_value();
  };
  const bool comesFromHidden = isHiddenAt(crossing - offSurface);
  if (!comesFromHidden || !isHiddenAt(crossing + offSurface))
  {
    return comesFromHidden;
  }

  // Both sides are hidden, as in an undercut. On a closed anatomy, an odd number of earlier crossings
  // then means inside.
  const std::vector<double> all = CrossLine(inspection.patient.surface, site.frame.OutOf(entry), site.frame.OutOf(way));
  const auto                earlier = std::lower_bound(all.begin(), all.end(), crossing - 1e-5) - all.begin();
  return all.size() % 2 == 0 && earlier % 2 == 1;
}

/** Returns the first place where the drill or saw meets anatomy that is not just the slope round its own entry. That is
 * anatomy higher than such a slope or, for a drill, an overhang that it comes out of again, such as the next crown. */
std::optional<Vector>
FindObstacle(const Tool & tool, const IndexedMesh & anatomy)
{
  constexpr double      steepestSlope = 1.5;
  constexpr double      lineGap = 0.4;
  constexpr double      offOwnTriangle = 0.01;
  constexpr double      harmlessHeight = 1.5 * EntrySlack;
  const Channel &       channel = tool.channel;
  const Vector &        way = channel.axes[0];
  std::optional<Vector> obstacle;
  double                firstDepth = -harmlessHeight;
  for (const Vector & start : channel.Cover(0, lineGap))
  {
    const std::optional<Hit> hit = anatomy.FindHit(start, way, tool.GetApproach(), firstDepth);
    if (!hit)
    {
      continue;
    }
    const double highestSlope = std::min(harmlessHeight + steepestSlope * Norm(start - channel.entry), tool.height);
    if (hit->at < -highestSlope ||
        (tool.IsDrill() && anatomy.FindHit(start, way, hit->at + offOwnTriangle, -EntrySlack)))
    {
      firstDepth = hit->at;
      obstacle = start + firstDepth * way;
    }
  }
  return obstacle;
}

void
CheckEntry(std::size_t index, const Inspection & inspection, Remarks & remarks)
{
  const Tool &   tool = inspection.tools[index];
  const Vector & entry = tool.channel.entry;
  if (const double moved = Norm(EntryOf(inspection.plan, index) - EntryOf(inspection.givenPlan, index));
      moved > LongSnap)
  {
    remarks.Add(
      Severity::Note, "long-snap", tool, entry, "snapped by ", std::round(moved), " mm; check its entry and direction");
  }
  if (!inspection.site.anatomy.FindNearest(entry, EntrySlack))
  {
    remarks.Add(Severity::Finding,
                "entry-off-surface",
                tool,
                entry,
                "has its entry over ",
                EntrySlack,
                R"( mm from the anatomy; move it, or aim it at the anatomy and set "snap")");
  }
  if (IsReversed(tool, inspection))
  {
    remarks.Add(Severity::Finding,
                "tool-reversed",
                tool,
                entry,
                R"(points out of the anatomy; turn its "direction" round, or raise an entry that lies in a cavity)");
    return;
  }
  if (const std::optional<Vector> obstacle = FindObstacle(tool, inspection.site.anatomy))
  {
    remarks.Add(Severity::Finding,
                "tool-hits-anatomy",
                tool,
                *obstacle,
                "meets the anatomy ",
                Rounded(Dot(entry - *obstacle, tool.channel.axes[0])),
                " mm before its entry, at ",
                remarks.Place(*obstacle),
                "; check its entry, direction and size");
  }
  if (!inspection.body.attached[index])
  {
    remarks.Add(Severity::Finding,
                "tool-detached",
                tool,
                entry,
                "misses the base; check its entry and direction, or widen the footprint");
  }
}

/** A slot that only follows the insertion is expected to be turned into its plane. */
void
CheckSlotDirection(std::size_t index, const Inspection & inspection, Remarks & remarks)
{
  const GuidePlan & plan = inspection.plan;
  const Slot &      slot = plan.slots[index];
  const Tool &      tool = inspection.tools[plan.sleeves.size() + index];
  const double      degrees = std::abs(90 - DegreesBetween(slot.direction, slot.normal));
  if (degrees > MostDegreesOutOfPlane && slot.direction != plan.insertion)
  {
    const std::string message = Text(Quote(ItemName("slots", index) + ".direction"),
                                     " is ",
                                     std::lround(degrees),
                                     R"( degrees out of the plane of the cut, and was turned into it; check "normal")");
    remarks.Add(Severity::Finding, "slot-direction", message, tool.channel.entry).tool = tool.name;
  }
}
} // namespace

void
CheckEntries(const Inspection & inspection, Remarks & remarks)
{
  for (std::size_t i = 0; i < inspection.tools.size(); ++i)
  {
    CheckEntry(i, inspection, remarks);
  }
  for (std::size_t i = 0; i < inspection.plan.slots.size(); ++i)
  {
    CheckSlotDirection(i, inspection, remarks);
  }
}

} // namespace dexel::detail
