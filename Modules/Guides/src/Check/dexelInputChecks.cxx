// Compares the plan's meshes and label image with the anatomy, by testing a few hundred points of each.
#include "Check/dexelInputChecks.h"

#include "Cast/dexelLattice.h"
#include "Plan/dexelPlanRules.h"

namespace dexel::detail
{
namespace
{
constexpr std::size_t TestedPoints = 300;

/** A mesh that lies this many millimetres from the anatomy guards nothing. */
constexpr double FarDistance = 50;

/** A point lies on a surface if it is within this many millimetres of it. */
constexpr double OnSurface = 1;

/** A mesh is in the wrong space if this share of it would lie in the anatomy once it is turned, and that is more than
 * its own share by the second. A jaw is nearly symmetric, so even a turned canal lies partly in it. */
constexpr double ShareThatFits = 0.75;
constexpr double GainByTurning = 0.25;

/** A scan is registered to its bone if this share of the seat lies on the bone. The rest may lie on soft tissue. */
constexpr double LeastRegisteredShare = 0.25;

/** A mesh file of the plan. */
struct NamedMesh
{
  const Mesh * mesh;
  std::string  key;

  /** Whether it is a keep-out or is protected. Otherwise it is added to the guide or cut from it. */
  bool isGuarded;
};

std::vector<NamedMesh>
ListMeshFiles(const GuidePlan & plan)
{
  std::vector<NamedMesh> meshes;
  const auto             addStructures = [&](const auto & structures, const std::string & key) {
    for (std::size_t i = 0; i < structures.size(); ++i)
    {
      if (!structures[i].label)
      {
        meshes.push_back({ &structures[i].surface.mesh, ItemName(key, i), true });
      }
    }
  };
  const auto addParts = [&](const std::vector<PlanMesh> & parts, const std::string & key) {
    for (std::size_t i = 0; i < parts.size(); ++i)
    {
      meshes.push_back({ &parts[i].mesh, ItemName(key, i), false });
    }
  };
  addStructures(plan.keepOut, "keep_out");
  addStructures(plan.protect, "protect");
  addParts(plan.add, "add");
  addParts(plan.cut, "cut");
  return meshes;
}

/** Whether a point lies in the anatomy: within `margin` of its surface, or walled in by it on all sides but one.
 * Unlike counting crossings, this holds in marrow and canals too. An open scan needs only to hide the point along
 * the insertion. */
bool
LiesIn(const Vector & point, const IndexedMesh & anatomy, double margin, const std::optional<Vector> & insertionIfOpen)
{
  if (anatomy.FindNearest(point, margin))
  {
    return true;
  }
  if (insertionIfOpen && anatomy.FindHit(point, -1 * *insertionIfOpen, 0, Bounds::Far))
  {
    return true;
  }
  int openSides = 0;
  for (const Vector & axis : Grid{}.axes)
  {
    for (const double sense : { 1, -1 })
    {
      openSides += anatomy.FindHit(point, sense * axis, 0, Bounds::Far) ? 0 : 1;
    }
  }
  return openSides <= 1;
}

/** Returns the share of about TestedPoints items for which test(item) holds. There is at least one item. */
template <typename TItem, typename TTest>
double
FindShare(const std::vector<TItem> & items, const TTest & test)
{
  int tested = 0;
  int passed = 0;
  for (std::size_t i = 0; i < items.size(); i += 1 + items.size() / TestedPoints)
  {
    ++tested;
    passed += test(items[i]) ? 1 : 0;
  }
  return static_cast<double>(passed) / tested;
}

/** Whether the tip of any of a tool's cuts lies outside an image's field of view. */
bool
EndsOutside(const Tool & tool, const Frame & frame, const Grid & grid)
{
  for (const Cut & cut : tool.ListCuts())
  {
    for (const Vector & start : cut.section.Outline(0, 2))
    {
      const Vector index = ToLattice(grid, frame.OutOf(start + cut.depth * cut.section.axes[0]));
      for (int axis = 0; axis < 3; ++axis)
      {
        if (index[axis] < -0.5 || index[axis] > static_cast<double>(grid.box.size[axis]) - 0.5)
        {
          return true;
        }
      }
    }
  }
  return false;
}

void
ListUnknownsOfAnatomy(const Inspection & inspection, Remarks & remarks)
{
  const Patient & patient = inspection.patient;
  const char * consequence = " Teeth, nerves and neighbouring bones are checked only if the plan has them as meshes.";
  if (patient.labels.empty() && inspection.site.isOpen)
  {
    remarks.AddUnchecked(R"(The anatomy is a surface scan and the plan has no "bone", so nothing is known under it.)",
                         consequence);
  }
  else if (patient.labels.empty())
  {
    remarks.AddUnchecked(R"(The anatomy is a mesh with no labels, so all of it is taken for bone that may be cut.)",
                         consequence);
  }
  else if (patient.labels.size() == 1)
  {
    remarks.AddUnchecked("The image has one label, so all of it is taken for bone that may be cut.", consequence);
  }
  else
  {
    remarks.AddUnchecked("What has no label in the image, such as vessels and soft tissue, is not known.");
  }
}

void
ListUnknownsOfTool(const Tool &                         tool,
                   const Inspection &                   inspection,
                   const std::map<Label, std::string> & names,
                   Remarks &                            remarks)
{
  const Patient & patient = inspection.patient;
  if (!tool.depth)
  {
    remarks.AddUnchecked(Quote(tool.name), R"( has no "depth", and is taken to go )", tool.GetReach(), " mm deep.");
  }
  if (!patient.image.layers.empty() && EndsOutside(tool, inspection.site.frame, patient.image.layers[0].GetGrid()))
  {
    remarks.AddUnchecked(Quote(tool.name), " ends outside the image, where nothing is known.");
  }
  if (patient.labels.empty() && !tool.cuts.empty())
  {
    remarks.AddUnchecked(R"(The "cuts" of )", Quote(tool.name), " mean nothing without a label image.");
  }
  for (const ProtectedStructure & listed : inspection.plan.protect)
  {
    if (listed.label && (IsAmong(*listed.label, tool.cuts) || patient.labels.size() == 1))
    {
      remarks.AddUnchecked(
        Quote(tool.name), " may cut ", DescribeLabel(names, *listed.label), ", and so is not kept away from it.");
    }
  }
}
} // namespace

void
NoteFarMeshes(const Inspection & inspection, Remarks & remarks)
{
  for (const NamedMesh & named : ListMeshFiles(inspection.plan))
  {
    if (!named.isGuarded)
    {
      continue;
    }
    const Bounds anatomy = BoundsAround(inspection.patient.surface.vertices);
    const Bounds own = BoundsAround(named.mesh->vertices);
    Vector       gap{};
    for (int axis = 0; axis < 3; ++axis)
    {
      gap[axis] = std::max({ own.lower[axis] - anatomy.upper[axis], anatomy.lower[axis] - own.upper[axis], 0.0 });
    }
    if (Norm(gap) > FarDistance)
    {
      remarks.Add(Severity::Note,
                  "far-keep-out",
                  Text(Quote(named.key),
                       " lies ",
                       std::round(Norm(gap)),
                       " mm or more from the anatomy, so it guards nothing; check whether its file is in RAS"));
    }
  }
}

void
CheckMeshSpaces(const Inspection & inspection, Remarks & remarks)
{
  const GuidePlan &     plan = inspection.plan;
  std::optional<Vector> insertionIfOpen;
  if (inspection.site.isOpen && !plan.bone)
  {
    insertionIfOpen = inspection.site.frame.GetAxes()[0];
  }

  // A search tree over the whole bone takes a while to build, so it waits until some mesh could fit once it is turned.
  std::optional<IndexedMesh> bone;
  for (const NamedMesh & named : ListMeshFiles(plan))
  {
    // An added or cut part belongs on the guide, which stands off the anatomy.
    const double margin = named.isGuarded ? OnSurface : plan.clearance + 2 * plan.thickness;
    const Bounds own = BoundsOf(*named.mesh);
    const Bounds turned = BoundsAround(std::array{ RasToLps(own.lower), RasToLps(own.upper) });
    if (!insertionIfOpen && IsEmpty(Common(Grown(turned, margin), BoundsAround(inspection.patient.bone.vertices))))
    {
      continue;
    }
    if (!bone)
    {
      bone.emplace(inspection.patient.bone);
    }
    const auto findShareInside = [&](bool isTurned) {
      return FindShare(named.mesh->triangles, [&](const Triangle & triangle) {
        const Vector point = CentreOf(CornersOf(*named.mesh, triangle));
        return LiesIn(isTurned ? RasToLps(point) : point, *bone, margin, insertionIfOpen);
      });
    };
    // A part that meets the guide is where it belongs, even on a tall sleeve that is far from the anatomy.
    const bool   meetsGuide = !named.isGuarded && !IsEmpty(Common(own, BoundsAround(inspection.body.mesh.vertices)));
    const double turnedShare = meetsGuide ? 0 : findShareInside(true);
    if (turnedShare >= ShareThatFits && findShareInside(false) <= turnedShare - GainByTurning)
    {
      remarks.Add(Severity::FindingSinceVersion2,
                  "wrong-space",
                  Quote(named.key) +
                    " misses the anatomy, but would lie in it with its first two coordinates negated; " +
                    "its file is probably in RAS where LPS is expected, so export it again");
    }
  }
}

void
CheckRegistration(const std::vector<SeatPoint> & seat, const IndexedMesh & bone, Remarks & remarks)
{
  const double      share = FindShare(seat, [&](const SeatPoint & contact) {
    return bone.FindNearest(contact.point - contact.gap * contact.normal, OnSurface).has_value();
  });
  const std::string measured =
    Text(std::round(100 * share), "% of the seat lies within ", OnSurface, R"( mm of the labels of "bone")");
  if (share < LeastRegisteredShare)
  {
    remarks.Add(Severity::Finding, "not-registered", "only " + measured + "; register the scan to that image first");
  }
  else
  {
    remarks.AddUnchecked(
      R"(The scan is taken to be registered to "bone". )", measured, ", which rules out only a gross error.");
  }
}

void
ListUnknowns(const Inspection & inspection, const std::map<Label, std::string> & names, Remarks & remarks)
{
  const GuidePlan & plan = inspection.plan;
  if (plan.version == 1)
  {
    remarks.AddUnchecked("This plan is of version 1, which does not say what its tools may cut. Version 2 checks more, "
                         "and makes findings of what are only notes here.");
  }
  ListUnknownsOfAnatomy(inspection, remarks);

  std::string withoutHandpiece;
  for (const Tool & tool : inspection.tools)
  {
    ListUnknownsOfTool(tool, inspection, names, remarks);
    if (plan.version >= 2 && tool.IsDrill() && !tool.handpiece)
    {
      withoutHandpiece += (withoutHandpiece.empty() ? "" : ", ") + Quote(tool.name);
    }
  }
  if (!withoutHandpiece.empty())
  {
    remarks.AddUnchecked(R"(No "handpiece" is given for )", withoutHandpiece, ", so the room for one is not checked.");
  }
}

} // namespace dexel::detail
