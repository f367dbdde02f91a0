// A label image as the anatomy and the keep-outs of a guide.
#include "Build/dexelSite.h"
#include "Cast/dexelLattice.h"
#include "Plan/dexelJson.h"
#include "Plan/dexelPlanRules.h"
#include "Support/dexelText.h"
#include "dexelGuide.h"
#include "dexelSurfaces.h"

namespace dexel
{
using namespace detail;

namespace
{
/** The voxels of the grid that can shape the guide. */
Box
FindVoxelsNear(const Grid & grid, const GuidePlan & plan)
{
  const Frame frame = FrameOf(plan);
  Bounds      indices;
  for (int axis = 0; axis < 3; ++axis)
  {
    indices.lower[axis] = static_cast<double>(grid.box.start[axis] - 1);
    indices.upper[axis] = static_cast<double>(grid.box.start[axis] + grid.box.size[axis]);
  }
  Bounds image;
  for (const Vector & corner : Corners(indices))
  {
    image.Add(frame.Into(ToPoint(grid, corner)));
  }
  const Bounds influence = Common(image, FindInfluence(plan));
  if (IsEmpty(influence))
  {
    return {};
  }
  Bounds reached;
  for (const Vector & corner : Corners(influence))
  {
    reached.Add(ToLattice(grid, frame.OutOf(corner)));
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

/** Whether the plan says where the guide lies before the anatomy is looked at. */
bool
IsPlaced(const GuidePlan & plan)
{
  const auto snaps = [](const auto & tool) { return tool.snap; };
  return !plan.autoInsertion && std::none_of(plan.sleeves.begin(), plan.sleeves.end(), snaps) &&
         std::none_of(plan.slots.begin(), plan.slots.end(), snaps);
}
} // namespace

Mesh
ToAnatomy(const Labels & labels, const GuidePlan & plan, const Context & context)
{
  std::vector<Label> bearing;
  for (const LabelSummary & summary : labels.Summarize())
  {
    if (std::none_of(plan.keepOut.begin(), plan.keepOut.end(), [&](const KeepOut & keepOut) {
          return keepOut.label == summary.label;
        }))
    {
      bearing.push_back(summary.label);
    }
  }
  const Context quiet = Quietly(context);
  return bearing.empty()
           ? Mesh{}
           : ToMesh((plan.keepOut.empty() ? labels : labels.Select(bearing, quiet)).Merge(1, quiet), context);
}

void
MeshKeepOuts(GuidePlan & plan, const Labels & labels, const Context & context)
{
  const Context quiet = Quietly(context);
  for (std::size_t i = 0; i < plan.keepOut.size(); ++i)
  {
    if (KeepOut & keepOut = plan.keepOut[i]; keepOut.label && keepOut.surface.mesh.triangles.empty())
    {
      const Labels own = labels.Select({ *keepOut.label }, quiet);
      if (own.Summarize().empty())
      {
        throw Error(Text(Quote(ItemName("keep_out", i) + ".label"),
                         " is ",
                         *keepOut.label,
                         ", which the image lacks; give one of its labels"));
      }
      keepOut.surface.mesh = ToMesh(own, quiet);
    }
  }
}

Guide
MakeGuide(const Labels & anatomy, const GuidePlan & plan, const Context & context)
{
  RequireValid(plan);
  const Task task(context);
  GuidePlan  meshed = plan;
  MeshKeepOuts(meshed, anatomy, context);
  const Box  box = IsPlaced(plan) ? FindVoxelsNear(anatomy.GetGrid(), plan) : anatomy.GetGrid().box;
  const Mesh surface = CountVoxels(box) == 0
                         ? Mesh{}
                         : ToAnatomy(anatomy.Reframe(box, Quietly(context)), plan, task.Part(0, 0.2).ToContext());
  return MakeGuide(surface, meshed, task.Part(0.2, 1).ToContext());
}

} // namespace dexel
