// A label image as the anatomy and the keep-outs of a guide.
#include "Build/dexelSite.h"
#include "Cast/dexelLattice.h"
#include "Check/dexelFindingList.h"
#include "Plan/dexelPlanRules.h"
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

/** The middle of a label's longest run. */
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

void
NoteOverlaps(Guide & guide, const Labels & image, const std::map<Label, std::string> & names, const Context & context)
{
  // Less, in cubic millimetres, is the rough edge of a label that lies against the anatomy.
  constexpr double leastVolume = 1;

  const Context quiet = Quietly(context);
  const Grid &  grid = image.GetGrid();
  const Labels  shared = Combine(image, ToLabels(guide.mesh, grid, quiet), Boolean::Intersection, quiet);
  const Frame   lps({ 1, 0, 0 });
  FindingList   notes(guide.report.notes, lps);
  for (const LabelSummary & summary : shared.Summarize(quiet))
  {
    const double volume = static_cast<double>(summary.voxels) * grid.spacing[0] * grid.spacing[1] * grid.spacing[2];
    if (volume >= leastVolume)
    {
      const auto   name = names.find(summary.label);
      const Vector at = FindPlaceIn(shared, summary);
      notes.Add("overlaps-label",
                Text("the guide runs into ",
                     name != names.end() ? Quote(name->second) : Text("label ", summary.label),
                     " by ",
                     std::round(volume),
                     " mm3, at ",
                     notes.Place(at),
                     "; unless that is moved aside in surgery, make it a keep-out or part of the anatomy"),
                at);
      Note(context, guide.report.notes.back().code, guide.report.notes.back().message);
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
