#include "dexelGuideMeasures.h"

#include "dexelCasting.h"
#include "dexelFrame.h"
#include "dexelTriangleTree.h"

#include <numeric>

namespace dexel::detail
{
namespace
{
constexpr std::size_t Grain = 4096;

/** Along the normal, and twice the area long. */
Vector
AreaVector(const Mesh & mesh, const Triangle & triangle)
{
  const Vector & first = mesh.vertices[triangle[0]];
  return Cross(mesh.vertices[triangle[1]] - first, mesh.vertices[triangle[2]] - first);
}

void
MeasureSeat(const Mesh & guide, const Mesh & anatomy, double clearance, GuideReport & report, const Task & task)
{
  const double       limit = clearance + SeatingTolerance;
  const TriangleTree bone(anatomy);

  // For each vertex that seats, the way to the bone.
  std::vector<Vector> gaps(guide.vertices.size());
  std::vector<char>   seats(guide.vertices.size());
  task.Part(0, 0.8).ForRanges(gaps.size(), Grain, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
    {
      const Nearest nearest = bone.FindNearest(guide.vertices[i], limit);
      seats[i] = static_cast<char>(nearest.distance <= limit);
      gaps[i] = nearest.point - guide.vertices[i];
    }
  });
  double atVertices = limit;
  for (std::size_t i = 0; i < gaps.size(); ++i)
  {
    atVertices = seats[i] != 0 ? std::min(atVertices, Norm(gaps[i])) : atVertices;
  }

  const std::size_t   ranges = guide.triangles.size() / Grain + 1;
  std::vector<double> areas(ranges);
  std::vector<double> smallest(ranges, atVertices);
  task.Part(0.8, 1).ForRanges(guide.triangles.size(), Grain, [&](std::size_t first, std::size_t last) {
    double area = 0;
    double least = atVertices;
    for (std::size_t i = first; i < last; ++i)
    {
      const Triangle & triangle = guide.triangles[i];
      if (seats[triangle[0]] != 0 && seats[triangle[1]] != 0 && seats[triangle[2]] != 0)
      {
        area += Norm(AreaVector(guide, triangle)) / 2;
      }
      // A chord comes nearer than its ends only where the bone bulges, and there the gaps converge.
      for (int corner = 0; corner < 3; ++corner)
      {
        const std::uint32_t a = triangle[corner];
        const std::uint32_t b = triangle[(corner + 1) % 3];
        if (a > b || seats[a] == 0 || seats[b] == 0)
        {
          continue;
        }
        const Vector chord = guide.vertices[b] - guide.vertices[a];
        const double sag = clearance > 0 ? Dot(gaps[a] - gaps[b], chord) / (4 * clearance) : 0;
        if (atVertices - sag < least - 1e-3)
        {
          least = std::min(least, bone.FindNearest(guide.vertices[a] + 0.5 * chord, least).distance);
        }
      }
    }
    areas[first / Grain] = area;
    smallest[first / Grain] = least;
  });
  report.seatingArea = std::accumulate(areas.begin(), areas.end(), 0.0);
  report.smallestClearance = *std::min_element(smallest.begin(), smallest.end());
}

/** Probes the surface with rays along three axes. Every wall that meets another face does so in a wedge of no
 * thickness, so only faces within 15 degrees of parallel count as the two sides of a wall. */
void
MeasureWalls(const Mesh & guide, const Bounds & bounds, double spacing, GuideReport & report, const Task & task)
{
  constexpr double parallel = 0.966;
  const Grid       grid = LatticeBetweenFaces(bounds, 2.5 * spacing);
  for (int axis = 0; axis < 3; ++axis)
  {
    const Rays<Crossing> rays = CrossRays(guide, grid, axis, task.Part(axis / 3.0, (axis + 1) / 3.0));
    for (int slice = 0; slice < rays.GetSlices(); ++slice)
    {
      for (int row = 0; row < rays.GetRows(); ++row)
      {
        const Ray<Crossing> ray = rays(row, slice);
        for (std::size_t i = 1; i < ray.size(); ++i)
        {
          const Vector entry = Normalized(AreaVector(guide, guide.triangles[ray[i - 1].triangle]));
          const Vector exit = Normalized(AreaVector(guide, guide.triangles[ray[i].triangle]));
          // One of the three axes meets any wall at least this squarely.
          const double squareness = Normalized(exit - entry)[axis];
          const double wall = (ray[i].position - ray[i - 1].position) * grid.spacing[0] * squareness;
          if (squareness > 0.57 && Dot(entry, exit) < -parallel && wall < report.thinnestWall.value_or(Bounds::Far))
          {
            Vector index{};
            index[axis] = (ray[i].position + ray[i - 1].position) / 2;
            index[RowAxis(axis)] = row;
            index[SliceAxis(axis)] = slice;
            report.thinnestWall = wall;
            report.thinnestWallAt = ToPoint(grid, index);
          }
        }
      }
    }
  }
}
} // namespace

GuideReport
MeasureGuide(const Mesh & guide, const Mesh & anatomy, const GuidePlan & plan, const Task & task)
{
  const MeshSummary summary = Inspect(guide);
  const Bounds      bounds{ summary.lower, summary.upper };
  GuideReport       report;
  report.pieces = summary.pieces;
  report.watertight = summary.watertight;
  report.volume = summary.volume;
  MeasureSeat(guide,
              Crop(anatomy, Grown(bounds, plan.clearance + SeatingTolerance)),
              plan.clearance,
              report,
              task.Part(0.2, 0.8));
  MeasureWalls(guide, bounds, plan.spacing, report, task.Part(0.8, 1));
  return report;
}

} // namespace dexel::detail
