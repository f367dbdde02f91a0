// One rule serves for labels, keep-outs, protected meshes and other tools: the planned path must keep the distance that
// the plan asks for, and the envelope must not touch.
#include "Check/dexelReachChecks.h"

#include "Check/dexelPassages.h"
#include "Mesh/dexelTopology.h"

namespace dexel::detail
{
namespace
{
/** Things that come nearer than this touch, in millimetres. */
constexpr double Touching = 0.01;

/** A path that comes nearer than this to a label for which the plan gives no distance gets a note, in millimetres. */
constexpr double UsualMargin = 2;

/** How near a tool comes to a structure. */
struct Encounter
{
  const Structure * structure;
  Approach          path;
  Approach          envelope;
};

/** Whether a point lies inside a closed mesh. A tool that is buried in a structure meets none of its triangles. */
bool
Encloses(const IndexedMesh & surface, const Vector & point)
{
  const Vector anyWay = Normalized({ 0.53, 0.31, 0.79 });
  return ToCrossings(surface.FindHits(point, anyWay, 0, Bounds::Far)).size() % 2 == 1 && !HasBoundary(surface.mesh);
}

/** Returns how near a tool comes to each structure. Keep-outs are always listed, and the others if they are near. */
std::vector<Encounter>
FindEncounters(const Tool & tool, const ToolReach & reach, const std::vector<const Structure *> & structures)
{
  const std::vector<DiscHull> path = reach.path.ListAll();
  const std::vector<DiscHull> envelope = reach.envelope.ListAll();
  std::vector<Encounter>      encounters;
  for (const Structure * structure : structures)
  {
    const IndexedMesh & surface = *structure->surface;
    if (Encloses(surface, tool.channel.At(tool.GetReach())))
    {
      const Approach buried{ 0, tool.channel.At(tool.GetReach()) };
      encounters.push_back({ structure, buried, buried });
      continue;
    }
    const double limit = structure->isKeepOut ? Bounds::Far : std::max(NearbyDistance, structure->distance);
    if (const Approach ofEnvelope = FindApproach(envelope, surface, limit); ofEnvelope.distance < Bounds::Far)
    {
      // A hit before the entry may be harmless, so it must not hide one past the entry.
      const Approach cut = FindApproach(reach.path.cutting, surface, Touching);
      encounters.push_back({ structure, cut.distance < Touching ? cut : FindApproach(path, surface), ofEnvelope });
    }
  }
  std::stable_sort(encounters.begin(), encounters.end(), [](const Encounter & a, const Encounter & b) {
    return std::pair(a.envelope.distance, a.path.distance) < std::pair(b.envelope.distance, b.path.distance);
  });
  return encounters;
}

/** Returns where a place lies along a tool, as words for a message. */
std::string
DescribeDepth(const Tool & tool, const Vector & place)
{
  const double depth = Dot(place - tool.channel.entry, tool.channel.axes[0]);
  return Text(std::round(10 * std::abs(depth)) / 10, depth < 0 ? " mm before its entry" : " mm past its entry");
}

/** Returns what to do about a path that runs into a structure or comes too near to it, as the end of a message. */
std::string
AdviseOnPath(const Structure & structure, const Tool & tool, const Vector & place, const GuidePlan & plan)
{
  if (structure.distance > 0 || structure.isKeepOut || !structure.label)
  {
    return Text(", which needs ", structure.distance, R"( mm; turn or move it, or give it less "depth")");
  }
  if (plan.version == 1)
  {
    return R"(; if that is not meant, turn or move it. In version 2, "cuts" says what a tool may cut)";
  }
  if (Dot(place - tool.channel.entry, tool.channel.axes[0]) < 0)
  {
    return Text(", ",
                DescribeDepth(tool, place),
                R"(; turn or move it, or "accept" this if that part is moved aside in surgery)");
  }
  return R"(, which is not among its "cuts"; turn or move it, or give it less "depth")";
}

void
ReportEncounter(const Tool & tool, const Encounter & encounter, const GuidePlan & plan, Remarks & remarks)
{
  const Structure & structure = *encounter.structure;
  const char *      code = structure.isKeepOut ? "near-keep-out" : "near-protected";
  const Approach &  path = encounter.path;
  if (path.distance < std::max(structure.distance, Touching))
  {
    const std::string how =
      path.distance < Touching ? "runs into " : Text("comes within ", Rounded(path.distance), " mm of ");
    const Severity severity = structure.isKeepOut ? Severity::Finding : Severity::FindingSinceVersion2;
    remarks.Add(severity, code, tool, path.at, how, structure.words, AdviseOnPath(structure, tool, path.at, plan))
      .label = structure.label;
  }
  else if (encounter.envelope.distance < Touching)
  {
    const Vector & at = encounter.envelope.at;
    remarks
      .Add(Severity::FindingSinceVersion2,
           code,
           tool,
           at,
           "is planned ",
           Rounded(path.distance),
           " mm from ",
           structure.words,
           ", but can stray into it ",
           DescribeDepth(tool, at),
           "; move it, seat the guide more firmly, or lead the instrument more closely")
      .label = structure.label;
  }
  else if (plan.version > 1 && structure.label && !structure.isKeepOut && structure.distance == 0 &&
           path.distance < UsualMargin)
  {
    remarks
      .Add(Severity::Note,
           "no-margin",
           tool,
           path.at,
           "comes within ",
           Rounded(path.distance),
           " mm of ",
           structure.words,
           R"(, and the plan asks for no margin from that; give it a "distance" under "protect")")
      .label = structure.label;
  }
}

/** Checks a drill against the tools after it. Saw cuts are meant to meet each other, and come last in the list. */
void
CheckCrossings(std::size_t                    drill,
               const std::vector<Tool> &      tools,
               const std::vector<ToolReach> & all,
               Remarks &                      remarks)
{
  for (std::size_t other = drill + 1; other < tools.size(); ++other)
  {
    const Approach envelopes = FindApproach(all[drill].envelope.cutting, all[other].envelope.cutting);
    if (envelopes.distance >= Touching)
    {
      continue;
    }
    const Approach paths = FindApproach(all[drill].path.cutting, all[other].path.cutting);
    const bool     pathsMeet = paths.distance < Touching;
    const Vector & at = pathsMeet ? paths.at : envelopes.at;
    remarks.Add(pathsMeet ? Severity::Finding : Severity::FindingSinceVersion2,
                "tools-cross",
                tools[drill],
                at,
                pathsMeet ? "runs into " : "can stray into ",
                Quote(tools[other].name),
                " at ",
                remarks.Place(at),
                R"(; turn or move one, or check the "depth" of each)");
  }
}

void
CheckHandpiece(const Tool & tool, const Inspection & inspection, const Surroundings & surroundings, Remarks & remarks)
{
  const std::vector<DiscHull> head{
    { tool.GetHandpieceSection(), -tool.height - Tool::HandpieceLength, -tool.height }
  };
  const auto check = [&](const IndexedMesh & surface, const std::string & words, const std::optional<Label> & label) {
    if (const Approach approach = FindApproach(head, surface, Touching); approach.distance < Touching)
    {
      remarks
        .Add(Severity::Finding,
             "handpiece",
             tool,
             approach.at,
             "has ",
             words,
             " in the way of its handpiece at ",
             remarks.Place(approach.at),
             R"(; give it more "height", or turn it)")
        .label = label;
    }
  };
  check(inspection.site.anatomy, "the anatomy", std::nullopt);
  for (const Structure * structure : surroundings.ListProtected(inspection.patient.boneLabels))
  {
    check(*structure->surface, structure->words, structure->label);
  }
}
} // namespace

void
CheckReaches(const Inspection &             inspection,
             const Surroundings &           surroundings,
             const std::vector<ToolReach> & reaches,
             GuideReport &                  report,
             const Task &                   task)
{
  const std::vector<Tool> &           tools = inspection.tools;
  std::vector<std::vector<Label>>     cuts(tools.size());
  std::vector<std::vector<Encounter>> encounters(tools.size());
  task.For(tools.size(), [&](std::size_t i) {
    cuts[i] = surroundings.ListCuts(tools[i], reaches[i]);
    encounters[i] = FindEncounters(tools[i], reaches[i], surroundings.ListProtected(cuts[i]));
    report.tools[i].passes = ListPassages(tools[i], inspection, surroundings);
  });

  Remarks remarks(report, inspection.site.frame);
  for (std::size_t i = 0; i < tools.size(); ++i)
  {
    ToolReport & tool = report.tools[i];
    for (const Encounter & encounter : encounters[i])
    {
      const Structure & structure = *encounter.structure;
      tool.distances.push_back(
        { structure.label, structure.name, encounter.path.distance, encounter.envelope.distance });
      if (structure.isKeepOut)
      {
        tool.keepOutDistance = std::min(tool.keepOutDistance.value_or(Bounds::Far), encounter.path.distance);
      }
      ReportEncounter(tools[i], encounter, inspection.plan, remarks);
    }
    if (tools[i].IsDrill())
    {
      CheckCrossings(i, tools, reaches, remarks);
    }
    if (tools[i].handpiece)
    {
      CheckHandpiece(tools[i], inspection, surroundings, remarks);
    }
    // A tool that points out of the anatomy would only be said to leave it.
    if (!remarks.HasFinding(tools[i], "tool-reversed"))
    {
      CheckExits(tools[i], reaches[i], cuts[i], inspection, surroundings, remarks);
    }
  }
}

} // namespace dexel::detail
