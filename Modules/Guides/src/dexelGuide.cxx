// Makes a guide, stage by stage: resolve the plan, cast the site, build the body, make it compact, and check it.
#include "dexelGuide.h"

#include "Build/dexelSlotCorners.h"
#include "Check/dexelFindings.h"
#include "Check/dexelNotes.h"
#include "Mesh/dexelDecimate.h"
#include "Plan/dexelJson.h"
#include "Plan/dexelPlanRules.h"
#include "Support/dexelText.h"

namespace dexel
{
using namespace detail;

namespace
{
/** How far a drafter's tools can move, in millimetres, before the anatomy is cast again. */
constexpr double DraftSlack = 5;

/** Bores, slots and stops are decimated no further than this, in millimetres. */
constexpr double ToolTolerance = 0.003;

void
RequireBuildable(const GuidePlan & plan)
{
  RequireValid(plan);
  if (const auto [size, name] = FindFinestSize(plan); size < 2 * plan.spacing)
  {
    throw Error(Text(Quote(name), " is ", size, ", too fine for the rays; set \"spacing\" to ", size / 2, " or less"));
  }
  ForEachMesh(plan, [](const PlanMesh & part, const std::string & name) {
    if (part.mesh.triangles.empty())
    {
      throw Error(Quote(name) +
                  (part.file.empty()
                     ? " needs a label image as the anatomy; give one, or a mesh to keep out"
                     : " names " + Quote(part.file) + ", which is empty or has not been read; see ReadMeshes"));
    }
  });
}

/** To the nearest place where the tool's axis enters the anatomy. If it has just left it, the tool is reversed, and
 * must not jump through the bone. The findings will say so, and also if the axis misses. */
template <typename TTool>
void
Snap(TTool & tool, const Vector & way, const Mesh & anatomy)
{
  constexpr double          exitHandicap = 3;
  constexpr double          onSurface = 0.5;
  const std::vector<double> crossings = tool.snap ? CrossLine(anatomy, tool.entry, way) : std::vector<double>{};
  double                    nearest = 0;
  double                    least = Bounds::Far;
  for (std::size_t i = 0; i < crossings.size(); ++i)
  {
    const bool enters = i % 2 == 0;
    if (const double cost = std::abs(crossings[i]) + (enters ? 0 : exitHandicap);
        cost < least && (enters || crossings[i] < onSurface))
    {
      least = cost;
      nearest = crossings[i];
    }
  }
  tool.entry = tool.entry + nearest * way;
  tool.snap = false;
}

template <typename TPropose>
GuidePlan
Resolve(GuidePlan plan, const Mesh & anatomy, const TPropose & propose)
{
  RequireBuildable(plan);
  if (plan.autoInsertion)
  {
    plan.insertion = propose();
    plan.autoInsertion = false;
  }
  for (Sleeve & sleeve : plan.sleeves)
  {
    Snap(sleeve, Normalized(sleeve.direction), anatomy);
  }
  for (Slot & slot : plan.slots)
  {
    slot.direction = slot.direction == Vector{} ? plan.insertion : slot.direction;
    Snap(slot, SquareAxes(slot.direction, slot.normal)[0], anatomy);
  }
  RequireValid(plan);
  return plan;
}

/** With a report of all that needs no measuring of its triangles. */
Guide
ToGuide(Body                      body,
        const Mesh &              anatomy,
        const Site &              site,
        const std::vector<Tool> & tools,
        const GuidePlan &         given,
        GuidePlan                 resolved)
{
  DropCrumbs(body, site, tools);
  Guide guide;
  guide.report.plan = std::move(resolved);
  CheckPlan(body, site, tools, anatomy, guide.report);
  NoteDoubtsOfPlan(given, site, tools, anatomy, guide.report);
  guide.mesh = std::move(body.mesh);
  return guide;
}

Mesh
Compact(const Mesh &              mesh,
        const Frame &             frame,
        const std::vector<Tool> & tools,
        const GuidePlan &         plan,
        const Task &              task)
{
  // A tool's bore, stop and seat, after a shape that holds all three.
  std::vector<std::array<Convex, 4>> spared;
  for (const Tool & tool : tools)
  {
    const double skin = plan.spacing / 10;
    const auto   downTo = [&](double depth, double margin) {
      return tool.channel.Between(-tool.height - skin, depth + skin, margin + skin);
    };
    spared.push_back({ downTo(Endless, tool.GetMargin()),
                       downTo(Endless, 0),
                       downTo(-tool.height, tool.GetMargin()),
                       downTo(tool.shoulder, tool.ledge) });
  }
  std::vector<float> tolerances(mesh.vertices.size());
  task.Part(0, 0).ForRanges(tolerances.size(), 8192, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
    {
      const Vector point = frame.Into(mesh.vertices[i]);
      const bool   isSpared = std::any_of(spared.begin(), spared.end(), [&](const auto & shapes) {
        return shapes[0].Holds(point) && (shapes[1].Holds(point) || shapes[2].Holds(point) || shapes[3].Holds(point));
      });
      tolerances[i] = static_cast<float>(isSpared ? std::min(plan.tolerance, ToolTolerance) : plan.tolerance);
    }
  });
  return DecimateWithin(mesh, tolerances, task);
}

/** All that the search for an insertion depends on. */
std::pair<std::string, std::vector<Vector>>
DescribeSearch(const GuidePlan & plan)
{
  std::vector<Vector> directions;
  const auto          directionOf = [](const auto & tool) { return tool.direction; };
  std::transform(plan.sleeves.begin(), plan.sleeves.end(), std::back_inserter(directions), directionOf);
  std::transform(plan.slots.begin(), plan.slots.end(), std::back_inserter(directions), directionOf);
  return { ToJson(GuidePlan{ plan.clearance, plan.thickness, plan.spacing, {}, plan.footprint, {}, {}, plan.morePads }),
           directions };
}

/** Whether two plans have the same site. */
bool
DifferOnlyInTools(const GuidePlan & a, const GuidePlan & b)
{
  const auto describe = [](const GuidePlan & plan) {
    GuidePlan           site{ plan.clearance, plan.thickness, plan.spacing, plan.insertion, plan.footprint, {}, {},
                    plan.morePads,  plan.bridges };
    std::vector<double> distances;
    for (const KeepOut & keepOut : plan.keepOut)
    {
      distances.push_back(keepOut.distance);
    }
    return std::tuple(ToJson(site), distances, plan.add.size(), plan.cut.size(), std::max(MinWallOf(plan), 1.0));
  };
  if (describe(a) != describe(b))
  {
    return false;
  }
  std::vector<const Mesh *> meshes;
  ForEachMesh(a, [&](const PlanMesh & part, const std::string &) { meshes.push_back(&part.mesh); });
  bool same = true;
  auto other = meshes.begin();
  ForEachMesh(b, [&](const PlanMesh & part, const std::string &) {
    same = same && part.mesh.vertices == (*other)->vertices && part.mesh.triangles == (*other)->triangles;
    ++other;
  });
  return same;
}
} // namespace

Guide
MakeGuide(const Mesh & anatomy, const GuidePlan & plan, const Context & context)
{
  RequireValid(anatomy);
  const Task      task(context);
  const GuidePlan resolved =
    Resolve(plan, anatomy, [&] { return ProposeInsertion(anatomy, plan, task.Part(0, 0.05).ToContext()); });
  const Site              site(anatomy, resolved, 0, task.Part(0.05, 0.35));
  const std::vector<Tool> tools = ListTools(resolved, site.frame);

  Body body = BuildBody(site, resolved, tools, 0, task.Part(0.35, 0.6));
  if (plan.tolerance > 0)
  {
    body.mesh = Compact(body.mesh, site.frame, tools, resolved, task.Part(0.6, 0.9));
  }
  const std::vector<Tool> inLps = ListTools(resolved);
  for (std::size_t i = plan.sleeves.size(); i < tools.size(); ++i)
  {
    SquareCorners(body.mesh, inLps[i].channel, body.depths[i], plan.spacing, task.Part(0.9, 0.9));
  }
  Guide guide = ToGuide(std::move(body), anatomy, site, tools, plan, resolved);
  CheckSurface(guide.mesh, site, tools, guide.report, task.Part(0.9, 1));
  if (const std::int64_t crumbs = guide.report.crumbsDropped; crumbs > 0)
  {
    task.Note("crumbs-dropped",
              Text("dropped ", crumbs, crumbs == 1 ? " loose crumb" : " loose crumbs", " from the guide"));
  }
  for (const auto * list : { &guide.report.notes, &guide.report.findings })
  {
    for (const GuideFinding & remark : *list)
    {
      task.Note(remark.code, remark.message);
    }
  }
  task.Report(1);
  return guide;
}

struct GuideDrafter::State
{
  Mesh anatomy;

  /** The site, and the plan that it was cast for. */
  std::unique_ptr<const Site> site;
  GuidePlan                   plan;

  /** The last insertion that was searched for, and what for. */
  Vector                                      insertion{};
  std::pair<std::string, std::vector<Vector>> search;
};

GuideDrafter::GuideDrafter(Mesh anatomy)
  : m_State(std::make_unique<State>())
{
  RequireValid(anatomy);
  m_State->anatomy = std::move(anatomy);
}

GuideDrafter::GuideDrafter(GuideDrafter &&) noexcept = default;
GuideDrafter &
GuideDrafter::operator=(GuideDrafter &&) noexcept = default;
GuideDrafter::~GuideDrafter() = default;

Guide
GuideDrafter::Draft(const GuidePlan & plan, double spacing, const Context & context)
{
  const Task task(context);
  State &    state = *m_State;
  GuidePlan  coarse = Resolve(plan, state.anatomy, [&] {
    if (auto search = DescribeSearch(plan); search != state.search)
    {
      state.insertion = ProposeInsertion(state.anatomy, plan, task.Part(0, 0.05).ToContext());
      state.search = std::move(search);
    }
    return state.insertion;
  });
  coarse.spacing = std::min(spacing, FindFinestSize(plan).first / 2);
  RequireValid(coarse);

  const std::vector<Tool> tools = ListTools(coarse, FrameOf(coarse));
  if (!state.site || !DifferOnlyInTools(state.plan, coarse) ||
      !std::all_of(tools.begin(), tools.end(), [&](const Tool & tool) { return state.site->Covers(tool); }))
  {
    state.site = std::make_unique<const Site>(state.anatomy, coarse, DraftSlack, task.Part(0.05, 0.6));
    state.plan = coarse;
  }
  Body body = BuildBody(*state.site, coarse, tools, std::min(2 * spacing, MinWallOf(plan) / 2), task.Part(0.6, 1));
  return ToGuide(std::move(body), state.anatomy, *state.site, tools, plan, std::move(coarse));
}

} // namespace dexel
