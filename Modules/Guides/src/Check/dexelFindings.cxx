// Runs the checks of a guide in their order: the entries, then the surface and the seat, and then what the tools can
// reach, which depends on the seat's play. Last, the findings that the plan accepts are set apart.
#include "Check/dexelFindings.h"

#include "Check/dexelChecksums.h"
#include "Check/dexelEntryChecks.h"
#include "Check/dexelGuideScene.h"
#include "Check/dexelInputChecks.h"
#include "Check/dexelPartChecks.h"
#include "Check/dexelPassages.h"
#include "Check/dexelReachChecks.h"
#include "Mesh/dexelTopology.h"
#include "Plan/dexelPlanRules.h"

namespace dexel::detail
{
namespace
{
/** A tool's play is measured this many millimetres past its entry. */
constexpr double PlayDepth = 10;

/** A tool that is meant to go through has failed to if it leaves more millimetres of bone than this. */
constexpr double ThinnestHinge = 0.1;

/** Returns a report with what both a draft and a guide can tell at once. */
GuideReport
StartReport(const Inspection & inspection)
{
  GuideReport report;
  report.plan = inspection.plan;
  report.insertion = inspection.site.frame.GetAxes()[0];
  report.pieces = inspection.body.pieces;
  report.crumbsDropped = inspection.body.crumbs;
  for (std::size_t i = 0; i < inspection.tools.size(); ++i)
  {
    const Tool & planned = inspection.tools[i];
    ToolReport & tool = report.tools.emplace_back();
    tool.name = planned.name;
    tool.entry = EntryOf(inspection.plan, i);
    if (planned.depth)
    {
      tool.workingLength = planned.height + *planned.depth;
    }
  }
  Remarks remarks(report, inspection.site.frame);
  CheckStrength(inspection, remarks);
  CheckEntries(inspection, remarks);
  NoteFarMeshes(inspection, remarks);
  return report;
}

/** Returns the guide's surface in the site's frame, and sets the report's volume, watertightness and checksums. */
IndexedMesh
IndexAndHash(const Inspection & inspection, GuideReport & report, const Task & task)
{
  const Mesh &               guide = inspection.body.mesh;
  const Patient &            patient = inspection.patient;
  const GuidePlan &          plan = inspection.givenPlan;
  std::optional<IndexedMesh> surface;

  // Each of these runs on one thread, so they are run side by side.
  const std::vector<std::function<void()>> jobs{
    [&] {
      const bool isImage = !plan.bone && !patient.image.layers.empty();
      report.sha256.anatomy = isImage ? HashImage(patient.image) : HashMesh(patient.surface);
      report.sha256.bone = plan.bone ? HashImage(patient.image) : "";
    },
    [&] {
      surface.emplace(Mesh{ inspection.site.frame.Into(guide.vertices), guide.triangles, {} });
      const MeshSummary summary = InspectSurface(guide);
      report.watertight = summary.watertight;
      report.volume = summary.volume;
      report.sha256.guide = HashMesh(guide);
      report.sha256.plan = HashText(DescribePlan(plan));
    }
  };
  task.For(jobs.size(), [&](std::size_t i) { jobs[i](); });
  return std::move(*surface);
}

/** Returns a tool's play. A saw that shifts within its own plane makes the same cut, so that shift is left out. */
std::optional<double>
MeasurePlay(const Tool & tool, Play & play)
{
  const auto & axes = tool.channel.axes;
  return play.FindPlay(tool.channel.At(PlayDepth),
                       tool.IsDrill() ? std::vector{ axes[1], axes[2] } : std::vector{ axes[1] });
}

/** Measures how the guide holds each tool, and returns what the tools can then reach. `stability` is without the hold
 * of the scan's bumps, and the report gives the play by `reported`, which may be the same. */
std::vector<ToolReach>
CheckGuidance(const Inspection &  inspection,
              const IndexedMesh & guide,
              const Stability &   stability,
              const Stability &   reported,
              GuideReport &       report,
              const Task &        task)
{
  const GuidePlan &         plan = inspection.plan;
  const std::vector<Tool> & tools = inspection.tools;
  report.freeMotions = reported.CountFreeMotions();

  std::vector<ToolWalls>             walls(tools.size());
  std::vector<std::optional<double>> plays(tools.size());
  std::vector<ToolReach>             reaches(tools.size());
  task.For(tools.size(), [&](std::size_t i) {
    walls[i] = MeasureTool(tools[i], tools, guide, plan);
    Play play(stability);
    plays[i] = MeasurePlay(tools[i], play);
    reaches[i] = FindReach(tools[i], walls[i].guided, &play, plays[i].value_or(0));

    ToolReport & tool = report.tools[i];
    tool.guidedLength = walls[i].guided.end - walls[i].guided.begin;
    tool.stopHeight = walls[i].stopHeight;
    tool.boneLeft = MeasureBoneLeft(tools[i], inspection);
    tool.play = plays[i];
    if (&reported != &stability)
    {
      Play held(reported);
      tool.play = MeasurePlay(tools[i], held);
    }
  });

  Remarks remarks(report, inspection.site.frame);
  for (std::size_t i = 0; i < tools.size(); ++i)
  {
    if (!remarks.HasFinding(tools[i], "tool-reversed") && !remarks.HasFinding(tools[i], "tool-detached"))
    {
      CheckWalls(tools[i], walls[i], plan, remarks);
    }
    CheckPlay(tools[i], plays[i], stability.CountFreeMotions() > 0, plan, remarks);
    if (const double left = report.tools[i].boneLeft.value_or(0); tools[i].through && left > ThinnestHinge)
    {
      remarks.Add(Severity::Note,
                  "not-through",
                  tools[i],
                  tools[i].channel.At(tools[i].GetReach()),
                  R"(is meant to go "through", but leaves )",
                  Rounded(left),
                  R"( mm of bone; check its "depth")");
    }
  }
  return reaches;
}

bool
Accepts(const Acceptance & acceptance, const GuideFinding & finding)
{
  return acceptance.code == finding.code && (acceptance.tool.empty() || acceptance.tool == finding.tool) &&
         (!acceptance.label || acceptance.label == finding.label);
}

/** Throws Error if an acceptance matches no finding. One that is left over from an earlier plan would hide the next
 * finding of its kind. */
void
RequireUsedAcceptances(const GuideReport & report, const Patient & patient)
{
  const std::vector<Acceptance> & accept = report.plan.accept;
  for (std::size_t i = 0; i < accept.size(); ++i)
  {
    // With no image here, overlaps may still be looked for by NoteOverlaps.
    const bool mayComeLater = accept[i].code == "overlaps-label" && patient.image.layers.empty();
    const auto isAccepted = [&](const GuideFinding & finding) { return Accepts(accept[i], finding); };
    if (!mayComeLater && std::none_of(report.findings.begin(), report.findings.end(), isAccepted))
    {
      throw Error(Compose("unused-accept",
                          Quote(ItemName("accept", i)),
                          " matches no finding; remove it, or check its code, tool and label"));
    }
  }
}
} // namespace

GuideReport
CheckGuide(const Inspection & inspection, const Task & task)
{
  const Site &    site = inspection.site;
  const Patient & patient = inspection.patient;
  GuideReport     report = StartReport(inspection);
  Remarks         remarks(report, site.frame);

  const IndexedMesh guide = IndexAndHash(inspection, report, task.Part(0, 0.2));
  const Measures    measures = MeasureSurface(guide, inspection.body.letters, site, report, task.Part(0.2, 0.7));

  // The figures of a plan of version 1 keep their meaning, in which every bump holds.
  const Stability                withBumps(measures.seat);
  const std::optional<Stability> loosened = withBumps.WithoutBumps(site.anatomy, patient.scanError);
  const Stability &              stability = loosened ? *loosened : withBumps;
  const Stability &              reported = inspection.plan.version == 1 ? withBumps : stability;
  const std::vector<ToolReach>   reaches =
    CheckGuidance(inspection, guide, stability, reported, report, task.Part(0.7, 0.9));

  const Surroundings surroundings(inspection, reaches, task.Part(0.9, 0.9));
  const NamedLabels  named{ patient.image.layers, surroundings.GetNames() };
  CheckReaches(inspection, surroundings, reaches, report, task.Part(0.9, 1));
  CheckMeshSpaces(inspection, remarks);
  if (inspection.plan.bone)
  {
    CheckRegistration(measures.seat, surroundings.GetBone(), remarks);
  }
  if (patient.boneLabels.size() < patient.labels.size())
  {
    CheckOverlaps(inspection.body.mesh, named, patient.boneLabels, report, task.Part(1, 1).ToContext());
  }
  CheckFreeMotions(withBumps.CountFreeMotions(), stability.CountFreeMotions(), patient.scanError, remarks);
  CheckSurface(guide, measures, site, report);

  // What is unknown about the whole patient is said before what is unknown about one tool.
  const std::vector<std::string> aboutDetails = std::exchange(report.unchecked, {});
  ListUnknowns(inspection, named.names, remarks);
  report.unchecked.insert(report.unchecked.end(), aboutDetails.begin(), aboutDetails.end());

  report.scene = std::make_shared<const GuideScene>(GuideScene{ site.frame, reaches, named });
  RequireUsedAcceptances(report, patient);
  SettleFindings(report);
  return report;
}

GuideReport
CheckDraft(const Inspection & inspection, const Task & task)
{
  GuideReport            report = StartReport(inspection);
  std::vector<ToolReach> reaches;
  for (const Tool & tool : inspection.tools)
  {
    reaches.push_back(FindReach(tool, { -tool.height, -std::min(inspection.plan.clearance, tool.height) }, nullptr, 0));
  }
  Remarks remarks(report, inspection.site.frame);
  remarks.AddUnchecked("This is a draft. Its surface, its seat and its play are not measured.");
  const Surroundings surroundings(inspection, reaches, task.Aside());
  ListUnknowns(inspection, surroundings.GetNames(), remarks);
  CheckReaches(inspection, surroundings, reaches, report, task);
  report.scene = std::make_shared<const GuideScene>(GuideScene{ inspection.site.frame, reaches, {} });
  SettleFindings(report);
  return report;
}

void
SettleFindings(GuideReport & report)
{
  const std::vector<Acceptance> & accept = report.plan.accept;
  report.warnings.clear();
  for (GuideFinding & finding : std::exchange(report.findings, {}))
  {
    const auto acceptance =
      std::find_if(accept.begin(), accept.end(), [&](const Acceptance & one) { return Accepts(one, finding); });
    if (acceptance != accept.end())
    {
      finding.reason = acceptance->reason;
      report.accepted.push_back(std::move(finding));
    }
    else
    {
      report.warnings.push_back(finding.message);
      report.findings.push_back(std::move(finding));
    }
  }
}

} // namespace dexel::detail
