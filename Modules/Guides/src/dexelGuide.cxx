#include "dexelGuide.h"

#include "Build/dexelCreases.h"
#include "Build/dexelGuideDexels.h"
#include "Cast/dexelLattice.h"
#include "Check/dexelGuideMeasures.h"
#include "Mesh/dexelTopology.h"
#include "Support/dexelText.h"
#include "dexelSurfaces.h"

namespace dexel
{
using namespace detail;

namespace
{
/** A crumb has under a twentieth of the largest piece's volume, and is no sizeable part of a sleeve or slot. Closed
 * cavities, which would trap resin, are filled too. The report gets the numbers of pieces and crumbs. */
void
DropCrumbs(Mesh & mesh, const GuideLayout & layout, GuideReport & report)
{
  const std::vector<std::uint32_t> pieceOf = FindPieces(mesh);
  std::vector<double>              volumes(*std::max_element(pieceOf.begin(), pieceOf.end()) + 1);

  for (std::size_t i = 0; i < pieceOf.size(); ++i)
  {
    volumes[pieceOf[i]] += VolumeUnder(CornersOf(mesh, mesh.triangles[i]));
  }
  const double      largest = *std::max_element(volumes.begin(), volumes.end());
  std::vector<bool> kept(volumes.size());
  std::transform(volumes.begin(), volumes.end(), kept.begin(), [&](double volume) { return volume >= largest / 20; });
  for (std::size_t i = 0; i < pieceOf.size() && volumes.size() > 1; ++i)
  {
    const std::uint32_t piece = pieceOf[i];
    for (auto tool = layout.tools.begin(); !kept[piece] && tool != layout.tools.end(); ++tool)
    {
      kept[piece] = volumes[piece] > tool->body.GetVolume() / 10 &&
                    tool->body.Grown(0.01).Holds(layout.frame.Into(mesh.vertices[mesh.triangles[i][0]]));
    }
  }

  for (std::size_t piece = 0; piece < kept.size(); ++piece)
  {
    report.pieces += kept[piece];

    report.crumbsDropped += !kept[piece] && volumes[piece] > 0;
  }
  if (static_cast<std::size_t>(report.pieces) < kept.size())
  {
    std::vector<bool> keep(pieceOf.size());
    std::transform(pieceOf.begin(), pieceOf.end(), keep.begin(), [&](std::uint32_t piece) { return kept[piece]; });
    mesh = SelectTriangles(mesh, keep);
  }
}

std::vector<std::string>
ListWarnings(const GuideReport &       report,
             const GuidePlan &         plan,
             const GuideLayout &       layout,
             const std::vector<bool> & attached)
{
  std::vector<std::string> warnings;
  if (report.pieces > 1)
  {
    warnings.push_back(Text("the guide is in ", report.pieces, " pieces; widen the footprint, or shorten a slot"));
  }
  for (std::size_t i = 0; i < attached.size(); ++i)
  {
    if (!attached[i])
    {
      warnings.push_back('"' + layout.tools[i].name + "\" misses the base; check its entry, or widen the footprint");
    }
  }
  if (FallsShort(report, plan))
  {
    warnings.push_back(Text("the clearance falls to ", report.smallestClearance, " mm; give a finer \"spacing\""));
  }
  for (std::size_t i = 0; i < plan.slots.size(); ++i)
  {
    const double sine = std::abs(Dot(Normalized(plan.slots[i].direction), Normalized(plan.slots[i].normal)));
    const double degrees = ToDegrees(std::asin(sine));
    if (degrees > 1 && plan.slots[i].direction != plan.insertion)
    {
      warnings.push_back(Text("\"slots[",
                              i,
                              "].direction\" is ",
                              std::lround(degrees),
                              " degrees out of the plane of the cut, and was turned into it; check \"normal\""));
    }
  }
  return warnings;
}

/** The voxels of the grid that can shape the guide. */
Box
FindInfluence(const Grid & grid, const GuideLayout & layout)
{
  Bounds indices;
  for (int axis = 0; axis < 3; ++axis)
  {
    indices.lower[axis] = static_cast<double>(grid.box.start[axis] - 1);
    indices.upper[axis] = static_cast<double>(grid.box.start[axis] + grid.box.size[axis]);
  }
  Bounds image;
  for (const Vector & corner : Corners(indices))
  {
    image.Add(layout.frame.Into(ToPoint(grid, corner)));
  }
  const Bounds influence = Common(image, layout.GetInfluence());
  if (IsEmpty(influence))
  {
    RefuseFootprint();
  }
  Bounds reached;
  for (const Vector & corner : Corners(influence))
  {
    reached.Add(ToLattice(grid, layout.frame.OutOf(corner)));
  }
  // Smoothing carries the effect of a cut some voxels inward.
  reached = Grown(reached, 12);
  Box box;
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto clamped = [&](double at) { return std::llround(std::clamp<double>(at, 0, grid.box.size[axis])); };
    box.start[axis] = grid.box.start[axis] + clamped(reached.lower[axis]);
    box.size[axis] = clamped(reached.upper[axis]) - clamped(reached.lower[axis]);
  }
  return box;
}
} // namespace

Guide
MakeGuide(const Mesh & anatomy, const GuidePlan & plan, const Context & context)
{
  const GuideLayout layout(plan);
  RequireValid(anatomy);
  const Task  task(context);
  const Mesh  near = layout.frame.Into(anatomy, layout.GetInfluence());
  GuideDexels dexels = BuildGuideDexels(near, plan, layout, task.Part(0, 0.5));

  Guide guide{ layout.frame.ToSurface(std::move(dexels.solid), task.Part(0.5, 0.65)), {} };
  if (guide.mesh.triangles.empty())
  {
    RefuseFootprint();
  }
  DropCrumbs(guide.mesh, layout, guide.report);
  SharpenCreases(guide.mesh, near, plan, layout, task.Part(0.65, 0.75));
  MeasureGuide(guide.mesh, anatomy, plan, guide.report, task.Part(0.75, 1));
  if (guide.report.seatingArea == 0)
  {
    RefuseFootprint();
  }
  guide.report.warnings = ListWarnings(guide.report, plan, layout, dexels.attached);
  if (const std::int64_t crumbs = guide.report.crumbsDropped; crumbs > 0)
  {
    task.Note(Text("dropped ", crumbs, crumbs == 1 ? " loose crumb" : " loose crumbs", " from the guide"));
  }
  for (const std::string & warning : guide.report.warnings)
  {
    task.Note(warning);
  }
  return guide;
}

Guide
MakeGuide(const Labels & anatomy, const GuidePlan & plan, const Context & context)
{
  const Box box = FindInfluence(anatomy.GetGrid(), GuideLayout(plan));
  if (CountVoxels(box) == 0)
  {
    RefuseFootprint();
  }
  const Task   task(context);
  const Labels near = anatomy.Reframe(box, task.Part(0, 0.02).ToContext()).Merge(1, task.Part(0.02, 0.04).ToContext());
  if (near.Summarize().empty())
  {
    RefuseFootprint();
  }
  return MakeGuide(ToMesh(near, task.Part(0.04, 0.2).ToContext()), plan, task.Part(0.2, 1).ToContext());
}

} // namespace dexel
