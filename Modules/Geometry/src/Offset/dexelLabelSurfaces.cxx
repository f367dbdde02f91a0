// Gives each label of an image a surface, with or without a grey edge, and joins them into one mesh. For an offset,
// each surface is cast to a solid on a lattice of its own, and the operation is measured from its triangles.
#include "Offset/dexelLabelSurfaces.h"

#include "Contour/dexelVoxelSurface.h"
#include "Mesh/dexelTopology.h"
#include "Offset/dexelMeshMorphology.h"
#include "Offset/dexelSkin.h"
#include "Support/dexelText.h"
#include "dexelSurfaces.h"

namespace dexel
{
using namespace detail;

namespace
{

/** Returns the labels that are present, with bounds that count from the image's first voxel. */
std::vector<LabelSummary>
FindLabels(const Labels & labels, const Task & task)
{
  if (labels.GetGrid().dimension != 3)
  {
    throw Error("a 2-D image has no surface; write the result as an image");
  }
  return Summarize(LabelData::Of(labels), task.Aside());
}

/** Returns one mesh of the parts, with the label of each part on its triangles. */
Mesh
JoinLabelled(std::vector<Mesh> parts, const std::vector<LabelSummary> & summaries, const Task & task)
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
  if (parts.size() == 1)
  {
    ReserveLarge(parts[0].labels, triangles).assign(triangles, summaries[0].label);
    task.Report(1);
    return std::move(parts[0]);
  }

  Mesh mesh;
  ReserveLarge(mesh.vertices, vertices);
  ReserveLarge(mesh.triangles, triangles);
  ReserveLarge(mesh.labels, triangles);

  // One thread copies the vertices and the labels, while another renumbers the triangles.
  task.For(2, [&](std::size_t which) {
    std::uint32_t firstVertex = 0;
    for (std::size_t i = 0; i < parts.size(); ++i)
    {
      if (which == 0)
      {
        mesh.vertices.insert(mesh.vertices.end(), parts[i].vertices.begin(), parts[i].vertices.end());
        mesh.labels.insert(mesh.labels.end(), parts[i].triangles.size(), summaries[i].label);
        continue;
      }
      for (const Triangle & t : parts[i].triangles)
      {
        mesh.triangles.push_back({ firstVertex + t[0], firstVertex + t[1], firstVertex + t[2] });
      }
      firstVertex += static_cast<std::uint32_t>(parts[i].vertices.size());
    }
  });
  return mesh;
}

/** Returns the image's field of view, in steps of a lattice along the same axes. It lies between the centres of the
 * outermost voxels, or just within the only voxel along an axis. */
std::array<Vector, 2>
FieldOf(const Grid & image, const Grid & lattice)
{
  constexpr double      withinVoxel = 0.49;
  std::array<Vector, 2> corners{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const bool single = image.box.size[axis] == 1;
    corners[0][axis] = single ? -withinVoxel : 0;
    corners[1][axis] = single ? withinVoxel : static_cast<double>(image.box.size[axis] - 1);
  }
  return { ToLattice(lattice, FromLattice(image, corners[0])), ToLattice(lattice, FromLattice(image, corners[1])) };
}

/** Returns the grid with its axes made exactly perpendicular, which a solid's lattice needs. */
Grid
Orthonormalized(Grid grid)
{
  auto & [x, y, z] = grid.axes;
  x = Normalized(x);
  y = Normalized(y - Dot(y, x) * x);
  z = Normalized(z - Dot(z, x) * x - Dot(z, y) * y);
  return grid;
}

/** Returns the surfaces of all labels. `edge` may be null. */
Mesh
MakeSurfaces(const Labels & labels, const GreyEdgeReader * edge, const Task & task)
{
  const std::vector<LabelSummary> summaries = FindLabels(labels, task);
  const std::vector<Task>         shares = ShareAmongLabels(summaries, task.Part(0, 0.95));
  std::vector<Mesh>               parts(summaries.size());
  GreyEdgeCoverage                coverage;
  task.Aside().For(parts.size(), [&](std::size_t i) {
    parts[i] = coverage.Count(MakeVoxelSurface(LabelData::Of(labels), summaries[i], labels.GetGrid(), edge, shares[i]));
  });
  if (edge != nullptr && edge->IsExpected())
  {
    coverage.NoteIfPoor(task);
  }
  return JoinLabelled(std::move(parts), summaries, task.Part(0.95, 1));
}

/** Returns the result of an operation on the surfaces of the labels that act. `edge` may be null. */
Mesh
OffsetSurfaces(const Labels &         labels,
               const GreyEdgeReader * edge,
               const Morphology &     morphology,
               double                 spacing,
               const Context &        context)
{
  RequireValid(morphology);

  // Many labels would give the same notes.
  const Task   whole(WithoutRepeats(context));
  const Grid & image = labels.GetGrid();
  const Grid   frame = Orthonormalized(image);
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
  const std::vector<Task>         shares = ShareAmongLabels(summaries, whole.Part(0.03, 1));
  std::vector<Mesh>               parts(summaries.size());
  GreyEdgeCoverage                coverage;
  for (std::size_t ordinal = 0; ordinal < parts.size(); ++ordinal)
  {
    const Task & task = shares[ordinal];
    const Mesh   surface =
      coverage.Count(MakeVoxelSurface(LabelData::Of(acting), summaries[ordinal], image, edge, task.Part(0, 0.3)));

    // Each label gets a lattice of its own, so that no two surfaces share a vertex. Multiples of the golden ratio
    // spread the shifts evenly, and they stay short of a whole step.
    constexpr double goldenRatio = 0.6180339887498949;
    constexpr double longestShift = 0.9;
    const double     shift = std::fmod(goldenRatio * static_cast<double>(ordinal), 1.0) * longestShift * spacing;
    Grid             lattice = LatticeFor(surface, morphology, spacing, frame);
    lattice.origin = lattice.origin + shift * (frame.axes[0] + frame.axes[1] + frame.axes[2]);

    Field field;
    if (morphology.border == Border::Foreground)
    {
      field = FieldOf(image, lattice);
    }
    if (!morphology.mask)
    {
      parts[ordinal] =
        ContourResult(CastAndApply(surface, lattice, morphology, task.Part(0.3, 0.85), field), task.Part(0.85, 1));
      continue;
    }

    // The lattices differ only by a shift, so one search tree of the mask serves them all.
    const Task part = task.Part(0.85, 0.85);
    SolidData  allowed = CastSolid(mask, lattice, part);
    if (!maskSurface)
    {
      maskSurface = SurfaceOf(mask, lattice, part);
    }
    allowed.surfaces = { maskSurface };
    const SolidData input = CastWithSurface(surface, lattice, task.Part(0.3, 0.4), field);
    const SolidData changed =
      Combine(ApplyWithin(input, morphology, task.Part(0.4, 0.85), field), allowed, Boolean::Intersection, part);
    const SolidData result = Combine(changed, Combine(input, allowed, Boolean::Difference, part), Boolean::Union, part);
    parts[ordinal] = ContourResult(result, task.Part(0.85, 1));
  }
  if (edge != nullptr && edge->IsExpected())
  {
    coverage.NoteIfPoor(whole);
  }
  return RequireSomething(JoinLabelled(std::move(parts), summaries, whole.Part(1, 1)), spacing);
}

} // namespace

Mesh
ToMesh(const Labels & labels, const Context & context)
{
  return MakeSurfaces(labels, nullptr, Task(context));
}

Mesh
detail::ToGreyMesh(const Labels & labels, const GreyEdge & edge, const Context & context)
{
  const GreyEdgeReader reader(edge, labels.GetGrid());
  return MakeSurfaces(labels, &reader, Task(context));
}

Mesh
ApplyToSurface(const Labels & labels, const Morphology & morphology, double spacing, const Context & context)
{
  return OffsetSurfaces(labels, nullptr, morphology, spacing, context);
}

Mesh
detail::ApplyToGreySurface(const Labels &     labels,
                           const GreyEdge &   edge,
                           const Morphology & morphology,
                           double             spacing,
                           const Context &    context)
{
  const GreyEdgeReader reader(edge, labels.GetGrid());
  return OffsetSurfaces(labels, &reader, morphology, spacing, context);
}

} // namespace dexel
