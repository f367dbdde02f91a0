// The rules that turn measurements of the part into findings, and their wording.
#include "Check/dexelPartChecks.h"

#include "Build/dexelProngs.h"
#include "Plan/dexelPlanRules.h"
#include "dexelSurfaces.h"

namespace dexel::detail
{
namespace
{
/** A tool that is guided over fewer millimetres than this can tilt freely. */
constexpr double ShortGuidance = 2;

/** Thin places within this many millimetres of each other make one finding. */
constexpr double ThinNeighbourhood = 5;

/** A thin place of fewer square millimetres is a printer's dot or two: a facet, and not a wall. */
constexpr double LeastThinArea = 0.5;

/** An overlap of fewer cubic millimetres is only the rough edge of a label that lies against the anatomy. */
constexpr double LeastOverlap = 1;

/** Returns the places in groups that lie near their first member, from the largest group on. */
std::vector<std::vector<ThinPlace>>
GroupPlaces(const std::vector<ThinPlace> & places)
{
  std::vector<std::vector<ThinPlace>> groups;
  for (const ThinPlace & place : places)
  {
    const auto isNear = [&](const std::vector<ThinPlace> & group) {
      return Norm(group[0].point - place.point) < ThinNeighbourhood;
    };
    if (const auto group = std::find_if(groups.rbegin(), groups.rend(), isNear); group != groups.rend())
    {
      group->push_back(place);
    }
    else
    {
      groups.push_back({ place });
    }
  }
  std::stable_sort(
    groups.begin(), groups.end(), [](const auto & a, const auto & b) { return SumAreas(a) > SumAreas(b); });
  return groups;
}

void
CheckThinPlaces(const Measures & measures, const Frame & frame, GuideReport & report)
{
  Remarks remarks(report, frame);
  for (const std::vector<ThinPlace> & group : GroupPlaces(measures.thinPlaces))
  {
    const double area = SumAreas(group);
    if (area < LeastThinArea)
    {
      break;
    }
    for (const ThinPlace & place : group)
    {
      report.thinPlaces.push_back(frame.OutOf(place.point));
    }
    remarks.Add(Severity::Finding,
                "thin-wall",
                Text(Rounded(area),
                     " mm2 near ",
                     remarks.Place(group[0].point),
                     " is thinner than ",
                     MinWallOf(report.plan),
                     " mm; move what meets there: the edge of a pad, a tool, a window or a part"),
                group[0].point);
  }
}

/** Returns the middle of a label's longest run, which surely lies in the label. */
Vector
FindPlaceIn(const Labels & labels, const LabelSummary & summary)
{
  const Grid & grid = labels.GetGrid();
  const Box &  box = summary.bounds;
  Vector       index{};
  std::int32_t longest = 0;
  for (std::int64_t slice = box.start[2]; slice < box.start[2] + box.size[2]; ++slice)
  {
    for (std::int64_t row = box.start[1]; row < box.start[1] + box.size[1]; ++row)
    {
      for (const LabelRun & run : labels.GetRuns(row - grid.box.start[1], slice - grid.box.start[2]))
      {
        if (run.label == summary.label && run.end - run.begin > longest)
        {
          longest = run.end - run.begin;
          index = { static_cast<double>(grid.box.start[0]) + (run.begin + run.end - 1) / 2.0,
                    static_cast<double>(row),
                    static_cast<double>(slice) };
        }
      }
    }
  }
  return ToPoint(grid, index);
}
} // namespace

void
CheckStrength(const Inspection & inspection, Remarks & remarks)
{
  const Body &      body = inspection.body;
  const GuidePlan & plan = inspection.plan;
  if (body.pieces > 1)
  {
    remarks.Add(Severity::Finding,
                "pieces",
                Text("the guide is in ", body.pieces, " pieces; widen the footprint, add a bridge, or shorten a slot"));
  }
  for (const ThinPad & pad : body.thinPads)
  {
    remarks.Add(pad.isUnderMinWall ? Severity::Finding : Severity::FindingSinceVersion2,
                "thin-wall",
                Text("most of the base in ",
                     Quote(pad.name),
                     " is thinner than ",
                     Rounded(pad.isUnderMinWall ? MinWallOf(plan) : ThickShare * plan.thickness),
                     R"( mm; enlarge the pad, so that it holds the whole "thickness")"),
                pad.at);
  }
  for (const Anchor & anchor : body.weaklyHeld)
  {
    // A part that is loose altogether has been reported above.
    if (body.pieces == 1)
    {
      const std::string message = Text(Quote(anchor.name),
                                       " hangs on the rest of the guide by a neck under ",
                                       Rounded(NeckShare * plan.thickness),
                                       " mm thick; thicken the bridge, widen the footprint, or move what cuts it");
      GuideFinding &    remark =
        remarks.Add(Severity::FindingSinceVersion2, "weak-neck", message, CentreOf(anchor.region.GetBounds()));
      remark.tool = anchor.isTool ? anchor.name : "";
    }
  }
}

void
CheckWalls(const Tool & tool, const ToolWalls & walls, const GuidePlan & plan, Remarks & remarks)
{
  const double guidedLength = walls.guided.end - walls.guided.begin;
  if (walls.soundLength < (tool.height - plan.clearance) / 2)
  {
    remarks.Add(Severity::Finding,
                "tool-breached",
                tool,
                walls.weakestAt,
                "has a whole wall over only ",
                Rounded(walls.soundLength),
                " of its ",
                tool.height,
                " mm, and is weakest at ",
                remarks.Place(walls.weakestAt),
                tool.wall < MinWallOf(plan) ? R"(; its "wall" is under "min_wall")"
                                            : "; make it narrower or higher, or move it or what cuts it");
  }
  else if (walls.stopHeight && (*walls.stopHeight)[1] < tool.height - SeatingTolerance)
  {
    remarks.Add(Severity::Finding,
                "tool-breached",
                tool,
                tool.channel.At(-tool.height),
                "has its stop cut down from ",
                tool.height,
                " to ",
                Rounded((*walls.stopHeight)[1]),
                " mm, so it would go too deep; check the tools and cuts that overlap it");
  }
  else if (guidedLength < ShortGuidance)
  {
    remarks.Add(Severity::FindingSinceVersion2,
                "short-guidance",
                tool,
                tool.channel.entry,
                "is guided over only ",
                Rounded(guidedLength),
                R"( mm, so it can tilt; give it more "height")");
  }
}

void
CheckFreeMotions(int withBumps, int withoutBumps, double scanError, Remarks & remarks)
{
  const char * advice = ", so the guide can slide or turn; take the footprint over an edge or a bump";
  if (withBumps > 0)
  {
    remarks.Add(Severity::Finding, "unstable", Text("the seat leaves ", withBumps, " of 6 motions free", advice));
  }
  else if (withoutBumps > 0)
  {
    remarks.Add(Severity::FindingSinceVersion2,
                "unstable",
                Text("the seat is held in ",
                     withoutBumps,
                     " of 6 motions only by bumps within the scan's error of ",
                     Rounded(scanError),
                     " mm",
                     advice));
  }
}

void
CheckPlay(const Tool & tool, std::optional<double> play, bool isUnstable, const GuidePlan & plan, Remarks & remarks)
{
  if (!play)
  {
    remarks.AddUnchecked("The seat sets no bound to the play of ", Quote(tool.name), ", so it can leave its envelope.");
  }
  if (play ? *play > plan.maxPlay : !isUnstable)
  {
    remarks.Add(Severity::FindingSinceVersion2,
                "loose",
                tool,
                tool.channel.entry,
                play ? Text("can shift by ", Rounded(*play), " mm") : "can shift without bound",
                " as the guide moves on its seat, where ",
                plan.maxPlay,
                R"( is allowed; widen the footprint, take it round more of the anatomy, or give less "clearance")");
  }
}

void
CheckSurface(const IndexedMesh & guide, const Measures & measures, const Site & site, GuideReport & report)
{
  const GuidePlan & plan = report.plan;
  Remarks           remarks(report, site.frame);
  if (report.smallestClearance < plan.clearance - SeatingTolerance)
  {
    remarks.Add(Severity::Finding,
                "clearance",
                Text("the clearance falls to ",
                     Rounded(report.smallestClearance),
                     " mm; give a ",
                     plan.tolerance > SeatingTolerance / 2 ? R"(smaller "tolerance")" : R"(finer "spacing")"),
                measures.tightestAt);
  }
  CheckThinPlaces(measures, site.frame, report);

  // A guide reaches into a wide hole of a scan, where the patient has none.
  for (const Vector & edge : site.openEdges)
  {
    if (const std::optional<Vector> touch = guide.FindNearest(edge, plan.clearance + SeatingTolerance))
    {
      remarks.Add(Severity::Note,
                  "open-edge",
                  "the guide rests on an open edge of the anatomy at " + remarks.Place(*touch) +
                    "; check that it does not reach into a hole of the scan, or past its end",
                  touch);
      break;
    }
  }
}

void
CheckOverlaps(const Mesh &               guide,
              const NamedLabels &        image,
              const std::vector<Label> & ignored,
              GuideReport &              report,
              const Context &            context)
{
  const Context quiet = Quietly(context);
  Remarks       remarks(report, Frame::Lps());
  for (const Labels & layer : Crop(image, BoundsAround(guide.vertices), Frame::Lps(), quiet).layers)
  {
    const Grid & grid = layer.GetGrid();
    const Labels shared = Combine(layer, ToLabels(guide, grid, quiet), Boolean::Intersection, quiet);
    for (const LabelSummary & summary : shared.Summarize(quiet))
    {
      const double volume = static_cast<double>(summary.voxels) * grid.spacing[0] * grid.spacing[1] * grid.spacing[2];
      if (volume < LeastOverlap || IsAmong(summary.label, ignored))
      {
        continue;
      }
      const auto        name = image.names.find(summary.label);
      const Vector      at = FindPlaceIn(shared, summary);
      const std::string message =
        Text("the guide runs into ",
             name != image.names.end() ? Quote(name->second) : Text("label ", summary.label),
             " by ",
             std::round(volume),
             " mm3, at ",
             remarks.Place(at),
             R"(; make it a keep-out or part of the anatomy, or "accept" this if it is moved aside in surgery)");
      remarks.Add(Severity::FindingSinceVersion2, "overlaps-label", message, at).label = summary.label;
    }
  }
}

} // namespace dexel::detail
