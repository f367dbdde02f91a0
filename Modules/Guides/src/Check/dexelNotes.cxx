// What may be meant, and so is no finding, but is more often a slip.
#include "Check/dexelNotes.h"

#include "Check/dexelFindingList.h"
#include "Check/dexelGuideMeasures.h"
#include "Plan/dexelPlanRules.h"

namespace dexel::detail
{
namespace
{
// In millimetres.
constexpr double LongSnap = 5;
constexpr double LongOvershoot = 2;
constexpr double LeastBreach = 1;
constexpr double FarKeepOut = 50;
constexpr double ShortGuidance = 2;

/** The depths at which a line of a drill's path is out of the anatomy, after it has been in. The last may be endless.
 */
std::vector<RealRun>
FindOutside(const Vector & start, const Tool & drill, const IndexedMesh & anatomy)
{
  const std::vector<double> crossings =
    ToCrossings(anatomy.FindHits(start, drill.channel.axes[0], drill.GetApproach(), drill.GetReach()));
  std::vector<RealRun> outside;
  for (std::size_t i = 1; i < crossings.size(); i += 2)
  {
    outside.push_back({ crossings[i], i + 1 < crossings.size() ? crossings[i + 1] : Endless });
  }
  return outside;
}

/** Whether a point outside the bone can be seen from afar. One in the marrow of a thresholded scan cannot. */
bool
IsExposed(const Vector & point, const Site & site, const Mesh & anatomy)
{
  // The site holds only some of the anatomy, so a line that leaves it must be followed through the whole, which is
  // slow.
  constexpr int lines = 64;
  int           followed = 0;
  for (int i = 0; i < lines && followed < 4; ++i)
  {
    // A Fibonacci lattice on the sphere, in an order that jumps about.
    const int    place = i * 27 % lines;
    const double height = (2 * place + 1.0) / lines - 1;
    const double radius = std::sqrt(1 - height * height);
    const Vector way{ height, radius * std::cos(2.39996 * place), radius * std::sin(2.39996 * place) };
    if (!site.anatomy.FindHit(point, way, 0, Bounds::Far))
    {
      const std::vector<double> crossings = CrossLine(anatomy, site.frame.OutOf(point), site.frame.OutOf(way));
      if (crossings.empty() || crossings.back() < 0)
      {
        return true;
      }
      ++followed;
    }
  }
  return false;
}

/** A pedicle's wall is breached by the side of a drill, and not by its axis, so lines all round it are followed. */
void
NotePath(const Tool & drill, const Site & site, const Mesh & anatomy, FindingList & notes)
{
  const Channel &     channel = drill.channel;
  std::vector<Vector> starts = channel.Outline(0, 0.4);
  starts.push_back(channel.entry);
  RealRun longest{};
  Vector  place{};
  bool    returns = false;
  for (const Vector & start : starts)
  {
    for (const RealRun & run : FindOutside(start, drill, site.anatomy))
    {
      // Round the entry the drill may clip the bone's own bumps, and a screw may end just past the far side.
      const bool   ends = run.end < Endless;
      const double end = ends ? run.end : drill.depth.value_or(0);
      if (run.begin > LeastBreach &&
          end - run.begin > std::max(ends ? LeastBreach : LongOvershoot, longest.end - longest.begin))
      {
        longest = { run.begin, end };
        place = start + (run.begin + end) / 2 * channel.axes[0];
        returns = ends;
      }
    }
  }
  if (longest.begin > 0 && IsExposed(place, site, anatomy))
  {
    notes.Add(returns ? "breaks-out" : "past-far-side",
              drill,
              place,
              "is out of the anatomy from ",
              Rounded(longest.begin),
              " to ",
              Rounded(longest.end),
              " mm past its entry, at ",
              notes.Place(place),
              returns ? ", and enters it again; check what lies there" : R"(, and ends there; check its "depth")");
  }
}

void
NoteFarKeepOuts(const GuidePlan & plan, const Mesh & anatomy, FindingList & notes)
{
  const Bounds body = plan.keepOut.empty() ? Bounds{} : BoundsAround(anatomy.vertices);
  for (std::size_t i = 0; i < plan.keepOut.size(); ++i)
  {
    const Bounds box = BoundsAround(plan.keepOut[i].surface.mesh.vertices);
    Vector       gap{};
    for (int axis = 0; axis < 3; ++axis)
    {
      gap[axis] = std::max({ box.lower[axis] - body.upper[axis], body.lower[axis] - box.upper[axis], 0.0 });
    }
    if (Norm(gap) > FarKeepOut)
    {
      notes.Add("far-keep-out",
                Text(Quote(ItemName("keep_out", i)),
                     " lies ",
                     std::round(Norm(gap)),
                     " mm or more from the anatomy, so it guards nothing; check whether its file is in RAS"));
    }
  }
}
} // namespace

void
NoteDoubtsOfPlan(const GuidePlan &         given,
                 const Site &              site,
                 const std::vector<Tool> & tools,
                 const Mesh &              anatomy,
                 GuideReport &             report)
{
  FindingList notes(report.notes, site.frame);
  for (std::size_t i = 0; i < tools.size(); ++i)
  {
    const Tool & tool = tools[i];
    if (const double moved = Norm(report.tools[i].entry - EntryOf(given, i)); moved > LongSnap)
    {
      notes.Add(
        "long-snap", tool, tool.channel.entry, "snapped by ", std::round(moved), " mm; check its entry and direction");
    }
    if (tool.channel.round && !HasFinding(report, tool, { "tool-reversed", "tool-hits-anatomy" }))
    {
      NotePath(tool, site, anatomy, notes);
    }
  }
  NoteFarKeepOuts(report.plan, anatomy, notes);
}

void
NoteDoubtsOfSurface(const IndexedMesh & guide, const Site & site, const std::vector<Tool> & tools, GuideReport & report)
{
  FindingList notes(report.notes, site.frame);
  for (std::size_t i = 0; i < tools.size(); ++i)
  {
    if (const double length = report.tools[i].guidedLength;
        length < ShortGuidance && !HasFinding(report, tools[i], { "tool-reversed", "tool-detached", "tool-breached" }))
    {
      notes.Add("short-guidance",
                tools[i],
                tools[i].channel.entry,
                "is guided over only ",
                Rounded(length),
                R"( mm, so it can tilt; give it more "height")");
    }
  }
  // A guide reaches into a wide hole of a scan, where the patient has none.
  for (const Vector & edge : site.openEdges)
  {
    if (const std::optional<Vector> touch = guide.FindNearest(edge, report.plan.clearance + SeatingTolerance))
    {
      notes.Add("open-edge",
                "the guide rests on an open edge of the anatomy at " + notes.Place(*touch) +
                  "; check that it does not reach into a hole of the scan, or past its end",
                touch);
      break;
    }
  }
}

} // namespace dexel::detail
