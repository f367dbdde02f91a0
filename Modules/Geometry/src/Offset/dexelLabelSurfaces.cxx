// A surface for each label of an image, and offsets of those surfaces.
#include "Contour/dexelVoxelSurface.h"
#include "Mesh/dexelTopology.h"
#include "Offset/dexelMeshMorphology.h"
#include "Offset/dexelSkin.h"
#include "Storage/dexelLabelData.h"
#include "Support/dexelText.h"
#include "dexelSurfaces.h"

namespace dexel
{
using namespace detail;

namespace
{

Mesh
SurfaceOf(const Labels & labels, const LabelSummary & summary, const Task & task)
{
  const Box & image = labels.GetGrid().box;
  const Box & box = summary.bounds;
  const auto  skipped = [&](int axis) { return static_cast<int>(box.start[axis] - image.start[axis]); };
  const auto  fill =
    [&, read = RayReader(LabelData::Of(labels))](int row, int slice, std::vector<VoxelRun> & runs) mutable {
      for (const LabelRun & run : read(row + skipped(1), slice + skipped(2)))
      {
        if (run.label == summary.label)
        {
          runs.push_back({ run.begin - skipped(0), run.end - skipped(0) });
        }
      }
    };
  return VoxelSurface(
    VoxelRays::Generate(box.size[1], box.size[2], task.Part(0, 0.05), fill), box, labels.GetGrid(), task.Part(0.05, 1));
}

std::vector<LabelSummary>
FindLabels(const Labels & labels, const Task & task)
{
  if (labels.GetGrid().dimension != 3)
  {
    throw Error("a 2-D image has no surface; write the result as an image");
  }
  return labels.Summarize(task.Aside().ToContext());
}

/** Each label's share of the progress, by its size. */
std::vector<Task>
ShareOut(const std::vector<LabelSummary> & summaries, const Task & task)
{
  double total = 0;
  for (const LabelSummary & summary : summaries)
  {
    total += static_cast<double>(summary.voxels);
  }
  std::vector<Task> shares;
  double            done = 0;
  for (const LabelSummary & summary : summaries)
  {
    const double from = done / total;
    done += static_cast<double>(summary.voxels);
    shares.push_back(task.Part(from, done / total));
  }
  return shares;
}

/** One mesh of the parts, with the label of each on its triangles. */
Mesh
JoinLabelled(const std::vector<Mesh> & parts, const std::vector<LabelSummary> & summaries, const Task & task)
{
  std::size_t vertices = 0;
  std::size_t triangles = 0;
  for (const Mesh & part : parts)
  {
    vertices += part.vertices.size();
    triangles += part.triangles.size();
  }
  if (triangles > NoIndex / 4)
  {
    throw Error(Text("the surfaces would have ", triangles, " triangles, which is too many; choose fewer labels"));
  }
  Mesh mesh;
  ReserveLarge(mesh.vertices, vertices);
  ReserveLarge(mesh.triangles, triangles);
  ReserveLarge(mesh.labels, triangles);
  task.For(2, [&](std::size_t which) {
    std::uint32_t base = 0;
    for (std::size_t i = 0; i < parts.size(); base += static_cast<std::uint32_t>(parts[i++].vertices.size()))
    {
      if (which == 0)
      {
        mesh.vertices.insert(mesh.vertices.end(), parts[i].vertices.begin(), parts[i].vertices.end());
        mesh.labels.insert(mesh.labels.end(), parts[i].triangles.size(), summaries[i].label);
        continue;
      }
      for (const Triangle & t : parts[i].triangles)
      {
        mesh.triangles.push_back({ base + t[0], base + t[1], base + t[2] });
      }
    }
  });
  return mesh;
}

/** The part of a lattice between the centres of an image's outermost voxels, or within its only voxel. */
std::array<Vector, 2>
FieldOf(const Grid & image, const Grid & lattice)
{
  std::array<Vector, 2> corners{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const bool single = image.box.size[axis] == 1;
    corners[0][axis] = single ? -0.49 : 0;
    corners[1][axis] = single ? 0.49 : static_cast<double>(image.box.size[axis] - 1);
  }
  return { ToLattice(lattice, FromLattice(image, corners[0])), ToLattice(lattice, FromLattice(image, corners[1])) };
}

/** The image's axes made exactly square, which a lattice needs. */
Grid
SquareFrame(Grid grid)
{
  auto & [x, y, z] = grid.axes;
  x = Normalized(x);
  y = Normalized(y - Dot(y, x) * x);
  z = Normalized(z - Dot(z, x) * x - Dot(z, y) * y);
  return grid;
}

} // namespace

Mesh
ToMesh(const Labels & labels, const Context & context)
{
  const Task                      task(context);
  const std::vector<LabelSummary> summaries = FindLabels(labels, task);
  std::vector<Mesh>               parts(summaries.size());
  const std::vector<Task>         shares = ShareOut(summaries, task.Part(0, 0.95));
  task.Part(0, 0).For(parts.size(), [&](std::size_t i) { parts[i] = SurfaceOf(labels, summaries[i], shares[i]); });
  return JoinLabelled(parts, summaries, task.Part(0.95, 1));
}

Mesh
ApplyToSurface(const Labels & labels, const Morphology & morphology, double spacing, const Context & context)
{
  RequireValid(morphology);

  // Many labels would give the same notes.
  const Task   whole(WithoutRepeats(context));
  const Grid & image = labels.GetGrid();
  const Grid   frame = SquareFrame(image);
  Labels       acting = labels.Select(morphology.labels, whole.Part(0, 0.01).ToContext());
  if (morphology.binary)
  {
    acting = acting.Merge(1, whole.Part(0.01, 0.02).ToContext());
  }
  Mesh    mask;
  Surface maskSurface;
  if (morphology.mask)
  {
    RequireSameVoxels(image, morphology.mask->GetGrid());
    const Context part = whole.Part(0.02, 0.03).ToContext();
    mask = ToMesh(morphology.mask->Merge(1, part), part);
  }

  const std::vector<LabelSummary> summaries = FindLabels(acting, whole);
  std::vector<Mesh>               parts(summaries.size());
  const std::vector<Task>         shares = ShareOut(summaries, whole.Part(0.03, 1));
  for (std::size_t ordinal = 0; ordinal < parts.size(); ++ordinal)
  {
    const Task & task = shares[ordinal];
    const Mesh   surface = SurfaceOf(acting, summaries[ordinal], task.Part(0, 0.3));

    // Each label gets a lattice of its own, so that no two surfaces share a vertex.
    constexpr double goldenRatio = 0.6180339887498949;
    const double     shift = std::fmod(goldenRatio * static_cast<double>(ordinal), 1.0) * 0.9 * spacing;
    Grid             lattice = LatticeFor(surface, morphology, spacing, frame);
    lattice.origin = lattice.origin + shift * (frame.axes[0] + frame.axes[1] + frame.axes[2]);

    const auto field = morphology.border == Border::Foreground ? std::optional(FieldOf(image, lattice)) : std::nullopt;
    if (!morphology.mask)
    {
      parts[ordinal] =
        ContourResult(CastAndApply(surface, lattice, morphology, task.Part(0.3, 0.85), field), task.Part(0.85, 1));
      continue;
    }

    // The lattices differ only by a shift, so one search tree of the mask serves them all.
    const Task part = task.Part(0.85, 0.85);
    SolidData  allowed = CastSolid(mask, lattice, part);
    maskSurface = maskSurface ? maskSurface : detail::SurfaceOf(mask, lattice, part);
    allowed.surfaces = { maskSurface };
    const SolidData input = CastWithSurface(surface, lattice, task.Part(0.3, 0.4), field);
    const SolidData changed =
      Combine(ApplyWithin(input, morphology, task.Part(0.4, 0.85), field), allowed, Boolean::Intersection, part);
    const SolidData result = Combine(changed, Combine(input, allowed, Boolean::Difference, part), Boolean::Union, part);
    parts[ordinal] = ContourResult(result, task.Part(0.85, 1));
  }
  return RequireSomething(JoinLabelled(parts, summaries, whole.Part(1, 1)), spacing);
}

} // namespace dexel
