#include "Contour/dexelContour.h"
#include "Mesh/dexelTopology.h"
#include "Offset/dexelMeshMorphology.h"
#include "dexelSurfaces.h"

#include <utility>

namespace dexel
{
using namespace detail;

namespace
{

/** The lattice edge that a vertex slides on, from the centre of a voxel inside to that of one outside. */
struct Rail
{
  int    axis;
  bool   leaving;
  double lower;
  double upper;
};

bool
Holds(const VoxelRays & voxels, const Index & index)
{
  const Ray<VoxelRun> ray = voxels.At(index[1], index[2]);
  const VoxelRun *    run =
    std::partition_point(ray.begin(), ray.end(), [&](const VoxelRun & r) { return r.end <= index[0]; });
  return run != ray.end() && run->begin <= index[0];
}

/** `middle` is halfway along the edge. `image` is counted from the start of the voxels' box. */
Rail
RailThrough(const Vector & middle, const VoxelRays & voxels, const Box & image)
{
  constexpr double freedom = 0.45;

  Index node{};
  int   axis = 0;
  for (int a = 0; a < 3; ++a)
  {
    node[a] = static_cast<std::int64_t>(std::floor(middle[a]));
    axis = static_cast<double>(node[a]) != middle[a] ? a : axis;
  }
  const auto holds = [&](int steps) {
    Index other = node;
    other[axis] += steps;
    return Holds(voxels, other);
  };

  // A part or a gap one voxel thick stays so, and the cut at the image's border stays flat.
  const bool   leaving = holds(0);
  const bool   onBorder = node[axis] < image.start[axis] || node[axis] + 1 >= image.start[axis] + image.size[axis];
  const bool   thin = holds(-1) != leaving || holds(2) == leaving;
  const double play = onBorder || thin ? 0 : freedom;
  return { axis, leaving, middle[axis] - play, middle[axis] + play };
}

/** Evens out the curvature, which takes away the steps of the voxels without shrinking the shape. Each vertex stays on
 * its rail, so the surface cannot cross itself and still parts the same voxels. */
void
Smooth(Mesh & mesh, const std::vector<Rail> & rails, const Task & task)
{
  constexpr int         passes = 30;
  constexpr int         passesPerNormal = 5;
  constexpr double      rate = 0.6;
  constexpr double      damping = 0.05;
  constexpr std::size_t grain = 1 << 13;

  std::vector<Vector> & points = mesh.vertices;
  const Groups          corners(points.size(), 3 * mesh.triangles.size(), [&](std::size_t corner, const auto & add) {
    add(mesh.triangles[corner / 3][corner % 3]);
  });
  const auto            neighbour = [&](std::uint32_t corner, int steps) {
    return mesh.triangles[corner / 3][(corner + steps) % 3];
  };

  // How far each vertex lies below the mean of its neighbours.
  std::vector<double> dips(points.size());
  std::vector<Vector> normals(points.size());
  for (int pass = 0; pass < passes; ++pass)
  {
    const Task part = task.Part(1.0 * pass / passes, (pass + 1.0) / passes);
    part.Part(0, 0.6).ForRanges(points.size(), grain, [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i)
      {
        Vector sum{};
        if (pass % passesPerNormal == 0)
        {
          for (const std::uint32_t corner : corners[i])
          {
            sum = sum + AreaVector({ points[i], points[neighbour(corner, 1)], points[neighbour(corner, 2)] });
          }
          normals[i] = Normalized(std::exchange(sum, {}));
        }
        for (const std::uint32_t corner : corners[i])
        {
          sum = sum + points[neighbour(corner, 1)];
        }
        dips[i] = Dot((1.0 / static_cast<double>(corners[i].size())) * sum - points[i], normals[i]);
      }
    });
    part.Part(0.6, 1).ForRanges(points.size(), grain, [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i)
      {
        double sum = 0;
        for (const std::uint32_t corner : corners[i])
        {
          sum += dips[neighbour(corner, 1)];
        }
        const Rail & rail = rails[i];
        const double rise = rate * (dips[i] - sum / static_cast<double>(corners[i].size()));
        const double slope = normals[i][rail.axis];
        double &     position = points[i][rail.axis];
        position = std::clamp(position + rise * slope / (slope * slope + damping), rail.lower, rail.upper);
      }
    });
  }
}

/** The surface of one label, which lies within `bounds`. */
Mesh
SurfaceOf(const Labels & labels, const LabelSummary & summary, const Task & task)
{
  const Labels    cropped = labels.Reframe(summary.bounds, task.Part(0, 0.05).ToContext());
  const Grid &    grid = cropped.GetGrid();
  const VoxelRays voxels = VoxelRays::Generate(
    grid.box.size[1], grid.box.size[2], task.Part(0.05, 0.1), [&](int row, int slice, std::vector<VoxelRun> & runs) {
      for (const LabelRun & run : cropped.GetRuns(row, slice))
      {
        if (run.label == summary.label)
        {
          Append(runs, { run.begin, run.end });
        }
      }
    });
  const auto halfway = [](const Index & node, int axis, bool) {
    Vector middle{ 1.0 * node[0], 1.0 * node[1], 1.0 * node[2] };
    middle[axis] += 0.5;
    return middle;
  };
  Mesh mesh = ContourNodes(voxels, IsMirrored(grid), halfway, task.Part(0.1, 0.2));

  Box image = labels.GetGrid().box;
  for (int axis = 0; axis < 3; ++axis)
  {
    image.start[axis] -= grid.box.start[axis];
  }
  std::vector<Rail> rails(mesh.vertices.size());
  std::transform(mesh.vertices.begin(), mesh.vertices.end(), rails.begin(), [&](const Vector & middle) {
    return RailThrough(middle, voxels, image);
  });
  Smooth(mesh, rails, task.Part(0.2, 1));

  // Two labels that touch each have a vertex on the same rail. One takes even multiples of a tiny length and the other
  // odd ones, so that no reader of the file merges them.
  const double tiny = FloatMargin(labels.GetGrid()) / 2;
  for (std::size_t i = 0; i < rails.size(); ++i)
  {
    double &     position = mesh.vertices[i][rails[i].axis];
    const double middle = std::floor(position) + 0.5;
    position = middle + tiny * (4 * std::trunc((position - middle) / (4 * tiny)) + (rails[i].leaving ? -1 : 1));
    mesh.vertices[i] = FromLattice(grid, mesh.vertices[i]);
  }
  return mesh;
}

/** Joins make(summary, ordinal, task) over the labels, sharing progress by their sizes. */
template <typename TMake>
Mesh
ForEachLabel(const Labels & labels, const Task & task, const TMake & make)
{
  if (labels.GetGrid().dimension != 3)
  {
    throw Error("a 2-D image has no surface; write the result as an image");
  }
  const std::vector<LabelSummary> summaries = labels.Summarize();
  double                          total = 0;
  for (const LabelSummary & summary : summaries)
  {
    total += static_cast<double>(summary.voxels);
  }
  Mesh   mesh;
  double done = 0;
  for (std::size_t i = 0; i < summaries.size(); ++i)
  {
    const double from = done / total;
    done += static_cast<double>(summaries[i].voxels);
    AppendLabelled(mesh, make(summaries[i], i, task.Part(from, done / total)), summaries[i].label);
  }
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
  return ForEachLabel(labels, Task(context), [&](const LabelSummary & summary, std::size_t, const Task & task) {
    return SurfaceOf(labels, summary, task);
  });
}

Mesh
ApplyToSurface(const Labels & labels, const Morphology & morphology, double spacing, const Context & context)
{
  RequireValid(morphology);
  const Task   whole(context);
  const Grid & image = labels.GetGrid();
  const Grid   frame = SquareFrame(image);
  Labels       acting = labels.Select(morphology.labels, whole.Part(0, 0.01).ToContext());
  if (morphology.binary)
  {
    acting = acting.Merge(1, whole.Part(0.01, 0.02).ToContext());
  }
  Mesh mask;
  if (morphology.mask)
  {
    RequireSameVoxels(image, morphology.mask->GetGrid());
    const Context part = whole.Part(0.02, 0.03).ToContext();
    mask = ToMesh(morphology.mask->Merge(1, part), part);
  }

  const auto make = [&](const LabelSummary & summary, std::size_t ordinal, const Task & task) {
    const Mesh surface = SurfaceOf(acting, summary, task.Part(0, 0.3));

    // Each label gets a lattice of its own, so that no two surfaces share a vertex.
    constexpr double goldenRatio = 0.6180339887498949;
    const double     shift = std::fmod(goldenRatio * static_cast<double>(ordinal), 1.0) * 0.9 * spacing;
    Grid             lattice = LatticeFor(surface, morphology, spacing, frame);
    lattice.origin = lattice.origin + shift * (frame.axes[0] + frame.axes[1] + frame.axes[2]);

    // Every label would give the same note about oblique margins.
    Context quiet = task.Part(0.3, 0.85).ToContext();
    quiet.note = ordinal == 0 ? quiet.note : nullptr;
    const auto field = morphology.border == Border::Foreground ? std::optional(FieldOf(image, lattice)) : std::nullopt;
    SolidData  result = CastAndApply(surface, lattice, morphology, Task(quiet), field);
    if (morphology.mask)
    {
      const Task      part = task.Part(0.85, 0.85);
      const SolidData allowed = CastSolid(mask, lattice, part);
      const SolidData kept = Combine(CastSolid(surface, lattice, part), allowed, Boolean::Difference, part);
      result = Combine(Combine(result, allowed, Boolean::Intersection, part), kept, Boolean::Union, part);
    }
    return Contour(result, task.Part(0.85, 1));
  };
  return RequireSomething(ForEachLabel(acting, whole.Part(0.03, 1), make), spacing);
}

} // namespace dexel
