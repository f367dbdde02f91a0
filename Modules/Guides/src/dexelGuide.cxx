// Makes a guide, stage by stage: prepare the anatomy, resolve the plan, cast the site, build the body, make it compact,
// and check it. A draft takes the same stages, but keeps its site from call to call and leaves out the slow ones.
#include "dexelGuide.h"

#include "Build/dexelLoosePieces.h"
#include "Check/dexelFindings.h"
#include "Check/dexelPartChecks.h"
#include "Mesh/dexelDecimate.h"
#include "Plan/dexelPlanRules.h"
#include "dexelPlanResolver.h"
#include "dexelPreparedAnatomy.h"

namespace dexel
{
using namespace detail;

namespace
{
/** How far a drafter's tools can move, in millimetres, before the anatomy is cast again. */
constexpr double DraftSlack = 5;

/** Bores, slots and stops are decimated no further than this, in millimetres. */
constexpr double ToolTolerance = 0.003;

/** The faces of a tool that lead its instrument: its bore or slot, its stop, and the seat of a metal sleeve. */
class LeadingFaces
{
public:
  /** A point counts as on a face if it lies within `skin` millimetres of it. */
  LeadingFaces(const Tool & tool, double skin)
    : m_Whole(FromStopTo(tool, Endless, tool.GetMargin(), skin))
    , m_Channel(FromStopTo(tool, Endless, 0, skin))
    , m_Stop(FromStopTo(tool, -tool.height, tool.GetMargin(), skin))
    , m_Seat(FromStopTo(tool, tool.shoulder, tool.ledge, skin))
  {}

  [[nodiscard]] bool
  Hold(const Vector & point) const
  {
    return m_Whole.Holds(point) && (m_Channel.Holds(point) || m_Stop.Holds(point) || m_Seat.Holds(point));
  }

private:
  static Convex
  FromStopTo(const Tool & tool, double depth, double margin, double skin)
  {
    return tool.channel.Between(-tool.height - skin, depth + skin, margin + skin);
  }

  /** This holds the other three, and so rules out most points with one test. */
  Convex m_Whole;
  Convex m_Channel;
  Convex m_Stop;
  Convex m_Seat;
};

/** Returns the guide's mesh with fewer triangles: within the plan's tolerance, and within less on the leading faces. */
Mesh
Compact(const Mesh & mesh, const GuidePlan & plan, const Task & task)
{
  std::vector<LeadingFaces> leading;
  for (const Tool & tool : ListTools(plan))
  {
    leading.emplace_back(tool, plan.spacing / 10);
  }
  constexpr std::size_t verticesInRange = 8192;
  std::vector<float>    tolerances(mesh.vertices.size());
  task.Aside().ForRanges(tolerances.size(), verticesInRange, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
    {
      const bool leads = std::any_of(
        leading.begin(), leading.end(), [&](const LeadingFaces & faces) { return faces.Hold(mesh.vertices[i]); });
      tolerances[i] = static_cast<float>(leads ? std::min(plan.tolerance, ToolTolerance) : plan.tolerance);
    }
  });
  return DecimateWithin(mesh, tolerances, task);
}

/** Passes on the notes, the accepted findings and the findings of a report that an earlier state of it lacked. */
void
AnnounceRemarks(const GuideReport & report, const std::array<std::size_t, 3> & earlierCounts, const Task & task)
{
  for (std::size_t i = earlierCounts[0]; i < report.notes.size(); ++i)
  {
    task.Note(report.notes[i].code, report.notes[i].message);
  }
  for (std::size_t i = earlierCounts[1]; i < report.accepted.size(); ++i)
  {
    const GuideFinding & finding = report.accepted[i];
    task.Note("finding-accepted", finding.code, " is accepted (", finding.reason, "): ", finding.message);
  }
  for (std::size_t i = earlierCounts[2]; i < report.findings.size(); ++i)
  {
    task.Note(report.findings[i].code, report.findings[i].message);
  }
}

/** Does the work of MakeGuideOn. It takes the parts of a GuideAnatomy one by one, so that no caller copies a mesh. */
Guide
Make(const Mesh &               surface,
     const NamedLabels &        image,
     const std::vector<Label> & chosen,
     GuidePlan                  plan,
     const Context &            context)
{
  RequireValid(surface);
  RequireValid(plan);
  const Task   whole(context);
  const double meshing = surface.triangles.empty() ? 0.2 : 0;
  const Task   task = whole.Part(meshing, 1);

  PreparedAnatomy         anatomy(surface, image, chosen, plan, whole.Part(0, meshing));
  const GuidePlan         resolved = PlanResolver().Resolve(plan, anatomy.GetSurface(), task.Part(0, 0.05));
  const Site              site(anatomy.GetSurface(), resolved, 0, task.Part(0.05, 0.35));
  const std::vector<Tool> tools = ListTools(resolved, site.frame);

  Body body = BuildBody(site, resolved, tools, std::nullopt, task.Part(0.35, 0.6));
  if (plan.tolerance > 0)
  {
    body.mesh = Compact(body.mesh, resolved, task.Part(0.6, 0.9));
  }
  DropCrumbs(body, site, tools);

  const Patient patient = anatomy.ToPatient(resolved, task.Part(0.9, 0.9));
  GuideReport   report = CheckGuide({ patient, resolved, plan, site, tools, body }, task.Part(0.9, 1));
  if (body.crumbs > 0)
  {
    task.Note("crumbs-dropped",
              "dropped ",
              body.crumbs,
              body.crumbs == 1 ? " loose crumb" : " loose crumbs",
              " from the guide");
  }
  AnnounceRemarks(report, {}, task);
  task.Report(1);
  return { std::move(body.mesh), std::move(report) };
}

/** Whether two resolved plans have the same site, as long as it covers the tools of both. */
bool
DifferOnlyInTools(const GuidePlan & a, const GuidePlan & b)
{
  const auto describeSite = [](const GuidePlan & plan) {
    GuidePlan base = KeepOnlyBase(plan);
    base.bridges = plan.bridges;
    std::vector<double> numbers{ std::max(MinWallOf(plan), 1.0), plan.marks.empty() ? 0.0 : 1.0 };
    for (const KeepOut & keepOut : plan.keepOut)
    {
      numbers.push_back(keepOut.distance);
    }
    return std::tuple(DescribePlan(base), numbers, plan.protect.size());
  };
  const auto listMeshes = [](const GuidePlan & plan) {
    std::vector<std::pair<std::string, const Mesh *>> meshes;
    ForEachMesh(plan, [&](const PlanMesh & part, const std::string & key) { meshes.emplace_back(key, &part.mesh); });
    return meshes;
  };
  const auto isSameMesh = [](const auto & one, const auto & other) {
    return one.first == other.first && one.second->vertices == other.second->vertices &&
           one.second->triangles == other.second->triangles;
  };
  const auto ofA = listMeshes(a);
  const auto ofB = listMeshes(b);
  return describeSite(a) == describeSite(b) && std::equal(ofA.begin(), ofA.end(), ofB.begin(), ofB.end(), isSameMesh);
}
} // namespace

Guide
MakeGuideOn(const GuideAnatomy & anatomy, const GuidePlan & plan, const Context & context)
{
  return Make(anatomy.surface, anatomy.image, anatomy.chosen, plan, context);
}

Guide
MakeGuide(const Mesh & anatomy, const GuidePlan & plan, const Context & context)
{
  return Make(anatomy, {}, {}, plan, context);
}

Guide
MakeGuide(const Labels & anatomy, const GuidePlan & plan, const Context & context)
{
  return Make({}, { { anatomy } }, {}, plan, context);
}

void
NoteOverlaps(Guide & guide, const Labels & image, const std::map<Label, std::string> & names, const Context & context)
{
  GuideReport &    report = guide.report;
  const std::array earlierCounts{ report.notes.size(), report.accepted.size(), report.findings.size() };
  CheckOverlaps(guide.mesh, { { image }, names }, {}, report, context);
  SettleFindings(report);
  AnnounceRemarks(report, earlierCounts, Task(context));
}

struct GuideDrafter::State
{
  GuideAnatomy anatomy;
  PlanResolver resolver;

  /** The site, and the plan that it was cast for. */
  std::unique_ptr<const Site> site;
  GuidePlan                   plan;
};

GuideDrafter::GuideDrafter(Mesh anatomy)
  : m_State(std::make_unique<State>())
{
  RequireValid(anatomy);
  m_State->anatomy.surface = std::move(anatomy);
}

GuideDrafter::GuideDrafter(GuideDrafter &&) noexcept = default;
GuideDrafter &
GuideDrafter::operator=(GuideDrafter &&) noexcept = default;
GuideDrafter::~GuideDrafter() = default;

void
GuideDrafter::SetImage(NamedLabels image, std::vector<Label> chosen)
{
  if (m_State->anatomy.surface.triangles.empty())
  {
    throw Error("a drafter needs the surface that the guides rest on; ToAnatomy makes that of an image");
  }
  m_State->anatomy.image = std::move(image);
  m_State->anatomy.chosen = std::move(chosen);
}

Guide
GuideDrafter::Draft(const GuidePlan & plan, double spacing, const Context & context)
{
  RequireValid(plan);
  const Task           task(context);
  State &              state = *m_State;
  const GuideAnatomy & given = state.anatomy;
  GuidePlan            meshed = plan;
  PreparedAnatomy      anatomy(given.surface, given.image, given.chosen, meshed, task.Aside());

  GuidePlan coarse = state.resolver.Resolve(meshed, given.surface, task.Part(0, 0.05));
  coarse.spacing = std::min(spacing, FindFinestSize(plan).first / 2);
  RequireValid(coarse);

  const std::vector<Tool> tools = ListTools(coarse, FrameOf(coarse));
  const auto              isCovered = [&](const Tool & tool) { return state.site->Covers(tool); };
  if (!state.site || !DifferOnlyInTools(state.plan, coarse) || !std::all_of(tools.begin(), tools.end(), isCovered))
  {
    state.site = std::make_unique<const Site>(given.surface, coarse, DraftSlack, task.Part(0.05, 0.6));
    state.plan = coarse;
  }
  const double roundingStep = std::min(2 * spacing, MinWallOf(plan) / 2);
  Body         body = BuildBody(*state.site, coarse, tools, roundingStep, task.Part(0.6, 1));
  DropCrumbs(body, *state.site, tools);

  const Task    checking = task.Part(1, 1);
  const Patient patient = anatomy.ToPatient(coarse, checking);
  GuideReport   report = CheckDraft({ patient, coarse, plan, *state.site, tools, body }, checking);
  return { std::move(body.mesh), std::move(report) };
}

} // namespace dexel
