// Lists, merges, crops and meshes the labels of an image, layer by layer.
#include "Build/dexelLabelImage.h"

#include "Cast/dexelLattice.h"
#include "Mesh/dexelTopology.h"
#include "Plan/dexelJson.h"
#include "dexelSurfaces.h"

namespace dexel::detail
{
namespace
{
/** Smoothing a label's surface carries the effect of a crop's edge about this many voxels inward. */
constexpr double SmoothingReach = 12;

/** Returns the voxels of a grid that lie within bounds that are given in a frame, or near them. */
Box
FindVoxelsNear(const Grid & grid, const Bounds & bounds, const Frame & frame)
{
  // The bounds are first cut down to those of the image, since they may be infinite.
  Bounds indices;
  for (int axis = 0; axis < 3; ++axis)
  {
    indices.lower[axis] = static_cast<double>(grid.box.start[axis] - 1);
    indices.upper[axis] = static_cast<double>(grid.box.start[axis] + grid.box.size[axis]);
  }
  Bounds ofImage;
  for (const Vector & corner : Corners(indices))
  {
    ofImage.Add(frame.Into(ToPoint(grid, corner)));
  }
  const Bounds wanted = Common(ofImage, bounds);
  if (IsEmpty(wanted))
  {
    return {};
  }

  Bounds reached;
  for (const Vector & corner : Corners(wanted))
  {
    reached.Add(ToLattice(grid, frame.OutOf(corner)));
  }
  reached = Grown(reached, SmoothingReach);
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

std::vector<Label>
ListLabelsOf(const NamedLabels & image, const Context & context)
{
  std::vector<Label> labels;
  for (const Labels & layer : image.layers)
  {
    for (const LabelSummary & summary : layer.Summarize(Quietly(context)))
    {
      labels.push_back(summary.label);
    }
  }
  std::sort(labels.begin(), labels.end());
  if (const auto twice = std::adjacent_find(labels.begin(), labels.end()); twice != labels.end())
  {
    throw Error(Text("label ", *twice, " is in two layers of the image; give each structure a value of its own"));
  }
  return labels;
}

std::string
NameOfLabel(const std::map<Label, std::string> & names, Label label)
{
  const auto found = names.find(label);
  return found != names.end() ? found->second : Text("label ", label);
}

std::string
DescribeLabel(const std::map<Label, std::string> & names, Label label)
{
  const auto found = names.find(label);
  return found != names.end() ? Text(Quote(found->second), " (label ", label, ')') : Text("label ", label);
}

Labels
MergeLabels(const NamedLabels & image, const std::vector<Label> & labels, const Context & context)
{
  assert(!image.layers.empty());
  const Context quiet = Quietly(context);

  // Select takes an empty list for all labels, so nothing is asked for by the background's value.
  const std::vector<Label> wanted = labels.empty() ? std::vector<Label>{ 0 } : labels;
  Labels                   merged = image.layers[0].Select(wanted, quiet).Merge(1, quiet);
  for (std::size_t i = 1; i < image.layers.size(); ++i)
  {
    merged = Combine(merged, image.layers[i].Select(wanted, quiet).Merge(1, quiet), Boolean::Union, quiet);
  }
  return merged;
}

NamedLabels
Crop(const NamedLabels & image, const Bounds & bounds, const Frame & frame, const Context & context)
{
  NamedLabels cropped{ {}, image.names };
  for (const Labels & layer : image.layers)
  {
    if (const Box box = FindVoxelsNear(layer.GetGrid(), bounds, frame); CountVoxels(box) > 0)
    {
      cropped.layers.push_back(layer.Reframe(box, Quietly(context)));
    }
  }
  return cropped;
}

std::vector<LabelSurface>
MeshEachLabel(const NamedLabels & image, const Context & context)
{
  const Context             quiet = Quietly(context);
  std::vector<LabelSurface> surfaces;
  for (const Labels & layer : image.layers)
  {
    const std::vector<LabelSummary> summaries = layer.Summarize(quiet);
    const Mesh                      all = summaries.empty() ? Mesh{} : ToMesh(layer, quiet);
    for (const LabelSummary & summary : summaries)
    {
      std::vector<bool> isOwn(all.triangles.size());
      std::transform(
        all.labels.begin(), all.labels.end(), isOwn.begin(), [&](Label label) { return label == summary.label; });
      surfaces.push_back({ summary.label, summary.voxels, SelectTriangles(all, isOwn) });
      surfaces.back().mesh.labels.clear();
    }
  }
  std::sort(surfaces.begin(), surfaces.end(), [](const auto & a, const auto & b) { return a.label < b.label; });
  return surfaces;
}

} // namespace dexel::detail
