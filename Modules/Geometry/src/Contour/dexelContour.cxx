// Marching cubes over runs, so that its cost follows the surface and not the volume. As in flying edges (Schroeder et
// al. 2015), a first pass numbers the vertices and triangles, and a second pass fills them in on all threads.
#include "Contour/dexelContour.h"

#include "Cast/dexelLattice.h"
#include "Contour/dexelCubeCases.h"
#include "Contour/dexelFeatures.h"
#include "Solids/dexelCrumbs.h"

#include "Support/dexelText.h"

#include <utility>

namespace dexel::detail
{
namespace
{

/** Walks along the row of cells between four rays, which are numbered y + 2 z. Calls visit(x, inside) for each cell
 * from x to x + 1 that the surface cuts, with its inside corners as CubeCases numbers them. */
template <typename TVisit>
void
ForCutCells(const std::array<Ray<VoxelRun>, 4> & rays, const TVisit & visit)
{
  constexpr std::int32_t never = std::numeric_limits<std::int32_t>::max();

  // For each ray: how many ends of runs lie behind, and the node at which the next one lies.
  std::array<std::size_t, 4>  passed{};
  std::array<std::int32_t, 4> change{};
  for (int i = 0; i < 4; ++i)
  {
    change[i] = rays[i].empty() ? never : rays[i][0].begin;
  }
  unsigned int state = 0;
  for (std::int32_t x = 0;; ++x)
  {
    const std::int32_t next = std::min(std::min(change[0], change[1]), std::min(change[2], change[3]));
    if (next == never)
    {
      return;
    }
    for (; state != 0 && state != 15 && x < next - 1; ++x)
    {
      visit(x, state | state << 4);
    }
    x = next - 1;
    const unsigned int before = state;
    for (int i = 0; i < 4; ++i)
    {
      if (change[i] == next)
      {
        state ^= 1U << i;
        const std::size_t run = ++passed[i] / 2;
        if (run == rays[i].size())
        {
          change[i] = never;
        }
        else
        {
          change[i] = passed[i] % 2 != 0 ? rays[i][run].end : rays[i][run].begin;
        }
      }
    }
    visit(x, before | state << 4);
  }
}

/** Returns a bit for each edge of a cell, which is set if the surface cuts it. */
constexpr unsigned int
CutEdges(unsigned int inside)
{
  const unsigned int alongX = (inside ^ inside >> 4) & 15;
  const unsigned int y = inside ^ inside >> 1;
  const unsigned int z = inside ^ inside >> 2;
  const unsigned int alongY = (y & 1) | (y >> 3 & 2) | (y & 4) | (y >> 3 & 8);
  const unsigned int alongZ = (z & 1) | (z >> 3 & 2) | (z << 1 & 4) | (z >> 2 & 8);
  return alongX | alongY << 4 | alongZ << 8;
}

/** Where the items of one row of cells start, counted within its slice. A row owns the vertices on the edges that leave
 * its first ray, and numbers them axis by axis. */
struct RowStarts
{
  std::array<std::uint32_t, 3> vertices;
  std::uint32_t                triangle;
  std::uint32_t                cell;
};

struct CutCell
{
  std::int32_t x;
  unsigned int inside;
};

/** The rows and the cut cells of one slice, and the numbers of its first vertex and its first triangle. */
struct SliceStarts
{
  std::vector<RowStarts> rows;
  std::vector<CutCell>   cells;
  std::size_t            vertices = 0;
  std::size_t            triangles = 0;
};

/** Counts and numbers the vertices and triangles. Rows and slices of cells start at -1, and are stored from 0. There
 * is one to spare at the end, which holds the totals. */
std::vector<SliceStarts>
Number(const VoxelRays & nodes, const Task & task)
{
  const auto &             cases = CubeCases();
  std::vector<SliceStarts> slices(nodes.GetSlices() + 2);
  task.ForRanges(slices.size(), 4, [&](std::size_t first, std::size_t last) {
    std::vector<CutCell> cells;
    for (std::size_t k = first; k < last; ++k, cells.clear())
    {
      SliceStarts & slice = slices[k];
      slice.rows.resize(nodes.GetRows() + 2);
      std::array<Ray<VoxelRun>, 4> rays{};
      const auto                   above = static_cast<std::int64_t>(k);
      for (std::int64_t j = 0; j < nodes.GetRows() + 2; ++j)
      {
        const auto  vertices = static_cast<std::uint32_t>(slice.vertices);
        RowStarts & starts = slice.rows[j];
        starts = { { vertices, vertices, vertices },
                   static_cast<std::uint32_t>(slice.triangles),
                   static_cast<std::uint32_t>(cells.size()) };
        rays = { rays[1], nodes.At(j, above - 1), rays[3], nodes.At(j, above) };
        if (rays[0].empty() && rays[1].empty() && rays[2].empty() && rays[3].empty())
        {
          continue;
        }

        // The vertices along each axis, and then the triangles.
        std::array<std::uint32_t, 4> counts{};
        ForCutCells(rays, [&](std::int32_t x, unsigned int inside) {
          cells.emplace_back() = { x, inside };
          counts[0] += (inside ^ inside >> 4) & 1;
          counts[1] += (inside ^ inside >> 1) & 1;
          counts[2] += (inside ^ inside >> 2) & 1;
          counts[3] += cases[inside].count;
        });
        starts.vertices[1] += counts[0];
        starts.vertices[2] += counts[0] + counts[1];
        slice.vertices += counts[0] + counts[1] + counts[2];
        slice.triangles += counts[3];
      }
      slice.cells = cells;
    }
  });

  std::size_t vertices = 0;
  std::size_t triangles = 0;
  for (SliceStarts & slice : slices)
  {
    vertices += std::exchange(slice.vertices, vertices);
    triangles += std::exchange(slice.triangles, triangles);
  }
  if (triangles > std::numeric_limits<std::uint32_t>::max() / 3)
  {
    throw Error(Text("the surface would have ", triangles, " triangles, which is too many; use a larger spacing"));
  }
  return slices;
}

/** Sizes an array of the mesh. It gets room for the sharp edges too, which costs nothing until it is used. */
template <typename T>
void
Allocate(std::vector<T> & items, std::size_t count, const Task & task)
{
  items.reserve(count + count / 4);
  ResizeLarge(items, count, task);
}

/** Returns where a ray passes in or out between `node` and the next one, from 0 to 1. */
double
FindCrossing(Ray<RealRun> ray, double node, bool leaving)
{
  const RealRun * run =
    std::find_if(ray.begin(), ray.end(), [&](const RealRun & r) { return r.end > node + (leaving ? 0 : 1) - Sliver; });

  // The ray runs on where the box cuts the solid, and may disagree about a node on a surface that it grazes. The vertex
  // then goes in the middle of its edge.
  constexpr double middle = 0.5;
  if (run == ray.end())
  {
    return middle;
  }
  const double share = (leaving ? run->end : run->begin) - node;
  return share > -0.5 && share < 1.5 ? share : middle;
}

/** Converts the mesh from steps of the lattice to LPS. */
void
MoveToPatient(Mesh & mesh, const Grid & grid, const Task & task)
{
  const Vector first = FromLattice(grid, {});
  const Facet  steps{ grid.spacing[0] * grid.axes[0], grid.spacing[1] * grid.axes[1], grid.spacing[2] * grid.axes[2] };
  task.ForRanges(mesh.vertices.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
    {
      Vector & at = mesh.vertices[i];
      at = first + at[0] * steps[0] + at[1] * steps[1] + at[2] * steps[2];
    }
  });
  if (IsMirrored(grid))
  {
    for (Triangle & triangle : mesh.triangles)
    {
      std::swap(triangle[1], triangle[2]);
    }
  }
}

} // namespace

Mesh
ContourNodes(const VoxelRays & nodes, bool mirrored, const PlaceVertex & place, const Task & task)
{
  const auto &                   cases = CubeCases();
  const std::vector<SliceStarts> slices = Number(nodes, task.Part(0, 0.2));
  Mesh                           mesh;
  task.Part(0.2, 0.3).For(2, [&](std::size_t which) {
    if (which == 0)
    {
      Allocate(mesh.vertices, slices.back().vertices, task.Aside());
    }
    else
    {
      Allocate(mesh.triangles, slices.back().triangles, task.Aside());
    }
  });

  const auto fillRow = [&](int j, int k) {
    const auto start = [&](int dj, int dk, int axis) {
      return static_cast<std::uint32_t>(slices[k + dk].vertices + slices[k + dk].rows[j + dj].vertices[axis]);
    };

    // The vertex that each edge of the cell has if it is cut.
    std::array<std::uint32_t, 12> ids{ start(0, 0, 0), start(1, 0, 0),
                                       start(0, 1, 0), start(1, 1, 0),
                                       start(0, 0, 1), 0,
                                       start(0, 1, 1), 0,
                                       start(0, 0, 2), 0,
                                       start(1, 0, 2), 0 };
    Triangle *                    triangle = &mesh.triangles[slices[k].triangles + slices[k].rows[j].triangle];
    const CutCell *               cells = slices[k].cells.data();
    for (const auto [x, inside] : Ray<CutCell>(cells + slices[k].rows[j].cell, cells + slices[k].rows[j + 1].cell))
    {
      const unsigned int cut = CutEdges(inside);
      for (int edge = 4; edge < 12; edge += 2)
      {
        ids[edge + 1] = ids[edge] + (cut >> edge & 1);
      }
      for (int axis = 0; axis < 3; ++axis)
      {
        if ((cut >> 4 * axis & 1) != 0)
        {
          mesh.vertices[ids[4 * axis]] = place({ x, j - 1, k - 1 }, axis, (inside & 1) != 0);
        }
      }
      for (int i = 0; i < cases[inside].count; ++i)
      {
        const auto & edges = cases[inside].edges[i];
        *triangle++ = { ids[edges[0]], ids[edges[mirrored ? 2 : 1]], ids[edges[mirrored ? 1 : 2]] };
      }
      for (int edge = 0; edge < 4; ++edge)
      {
        ids[edge] += cut >> edge & 1;
        ids[4 + 2 * edge] = ids[5 + 2 * edge];
      }
    }
  };
  task.Part(0.3, 1).ForRanges(slices.size() - 1, 8, [&](std::size_t first, std::size_t last) {
    // The loop over slices is innermost, because the rays along axis 2 are stored by row.
    for (int j = 0; j <= nodes.GetRows(); ++j)
    {
      for (auto k = static_cast<int>(first); k < static_cast<int>(last); ++k)
      {
        if (slices[k].rows[j].triangle != slices[k].rows[j + 1].triangle)
        {
          fillRow(j, k);
        }
      }
    }
  });
  return mesh;
}

double
FloatMargin(const Grid & grid)
{
  double farthest = 0;
  for (int corner = 0; corner < 8; ++corner)
  {
    const auto along = [&](int axis) {
      return (corner >> axis & 1) != 0 ? static_cast<double>(grid.box.size[axis]) : -1;
    };
    const Vector point = FromLattice(grid, { along(0), along(1), along(2) });
    farthest = std::max({ farthest, std::abs(point[0]), std::abs(point[1]), std::abs(point[2]) });
  }
  const double pitch = *std::min_element(grid.spacing.begin(), grid.spacing.end());
  const double margin = 4 * std::numeric_limits<float>::epsilon() * std::max(farthest, 1e-30) / pitch;
  if (!(margin < 0.1))
  {
    throw Error(Text("a spacing of ",
                     pitch,
                     " mm is finer than mesh files can hold ",
                     farthest,
                     " mm from the origin; use a spacing of ",
                     12 * margin * pitch,
                     " mm or more, or move the input"));
  }
  return margin;
}

Mesh
Contour(const SolidData & solid, const Task & task, const Allows & allows, Creases creases)
{
  const Grid &    grid = solid.grid;
  const VoxelRays nodes =
    WithoutLoneNodes(InsideNodes(solid.rays[0], grid.box.size[0], task.Part(0, 0.05)), task.Part(0.05, 0.1));
  if (nodes.CountRuns() == 0)
  {
    return {};
  }
  const double rounding = FloatMargin(grid);
  const double margin = std::max(rounding, 2 * Sliver);
  const auto   place = [&](const Index & node, int axis, bool leaving) {
    const Ray<RealRun> ray = solid.rays[axis].At(node[RowAxis(axis)], node[SliceAxis(axis)]);
    Vector             at{ 1.0 * node[0], 1.0 * node[1], 1.0 * node[2] };
    at[axis] += std::clamp(FindCrossing(ray, at[axis], leaving), margin, 1 - margin);
    return at;
  };
  Mesh mesh = ContourNodes(nodes, false, place, task.Part(0.1, 0.5));
  if (!solid.surfaces.empty())
  {
    const Grid upright = Upright(grid);
    Allows     allowsInSteps;
    if (allows)
    {
      allowsInSteps = [&](const Vector & at) { return allows(FromLattice(upright, at)); };
    }
    const auto features = FindFeatures(mesh, solid, creases, margin, allowsInSteps, task.Part(0.5, 0.75));
    InsertFeatures(mesh, features, rounding / 2, allowsInSteps, task.Part(0.75, 0.95));
  }
  MoveToPatient(mesh, grid, task.Part(0.95, 1));
  return mesh;
}

} // namespace dexel::detail
