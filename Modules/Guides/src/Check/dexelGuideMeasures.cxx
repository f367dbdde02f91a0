#include "Check/dexelGuideMeasures.h"

#include "Build/dexelFrame.h"
#include "Cast/dexelCasting.h"
#include "Mesh/dexelTopology.h"
#include "Search/dexelPacketSearch.h"
#include "Support/dexelText.h"

namespace dexel::detail
{
namespace
{
constexpr std::size_t Grain = 4096;

/** For each vertex, the way to it from the nearest point of the bone; infinite if none lies within `limit`. */
std::vector<Vector>
FindGaps(const std::vector<Vector> & points, const PacketSearch & bone, double limit, const Task & task)
{
  const double        scale = bone.GetTree().scale;
  const auto          squared = static_cast<float>(limit * scale * limit * scale);
  std::vector<Vector> gaps(points.size());
  task.ForRanges(points.size(), Grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t first = begin; first < end; first += Packet::Size)
    {
      const std::size_t count = std::min<std::size_t>(Packet::Size, end - first);
      Packet            packet{};
      for (std::size_t lane = 0; lane < Packet::Size; ++lane)
      {
        const Vector point = bone.GetTree().ToFrame(points[first + std::min(lane, count - 1)]);
        for (int axis = 0; axis < 3; ++axis)
        {
          packet.points[axis][lane] = static_cast<float>(point[axis]);
        }
      }
      packet.squared.fill(squared);
      bone.Find(packet);
      for (std::size_t lane = 0; lane < count; ++lane)
      {
        const auto & [x, y, z] = packet.away[lane];
        gaps[first + lane] = packet.squared[lane] < squared ? (1 / scale) * Vector{ x, y, z } : Vector{ Bounds::Far };
      }
    }
  });
  return gaps;
}

double
Shortest(const std::vector<Vector> & gaps)
{
  double squared = Bounds::Far;
  for (const Vector & gap : gaps)
  {
    squared = std::min(squared, Dot(gap, gap));
  }
  return std::sqrt(squared);
}

void
MeasureSeat(const Mesh & guide, const Mesh & anatomy, double clearance, GuideReport & report, const Task & task)
{
  const double              limit = clearance + SeatingTolerance;
  const PacketSearch        bone(anatomy, std::vector<bool>(anatomy.triangles.size(), true), limit, task.Part(0, 0));
  const std::vector<Vector> gaps = FindGaps(guide.vertices, bone, limit, task.Part(0, 0.9));
  const double              atVertices = Shortest(gaps);
  const auto                seats = [&](std::uint32_t vertex) { return gaps[vertex][0] < Bounds::Far; };

  std::vector<Vector> middles;
  for (const Triangle & triangle : guide.triangles)
  {
    if (seats(triangle[0]) && seats(triangle[1]) && seats(triangle[2]))
    {
      report.seatingArea += Norm(AreaVector(CornersOf(guide, triangle)));
    }
    for (int corner = 0; corner < 3; ++corner)
    {
      const std::uint32_t a = triangle[corner];
      const std::uint32_t b = triangle[(corner + 1) % 3];
      if (a > b || !(seats(a) || seats(b)))
      {
        continue;
      }
      // An edge comes nearer than its ends only where the bone bulges, and there the gaps diverge along it. Those that
      // sag by about 0.004 mm or more are measured.
      const Vector chord = guide.vertices[b] - guide.vertices[a];
      const bool   both = seats(a) && seats(b);
      const double bend = both ? Dot(gaps[b] - gaps[a], chord) : Dot(chord, chord);
      if (bend > 8 * clearance * (both ? 0.004 : SeatingTolerance / 2))
      {
        middles.push_back(guide.vertices[a] + 0.5 * chord);
      }
    }
  }
  report.smallestClearance = std::min(atVertices, Shortest(FindGaps(middles, bone, limit, task.Part(0.9, 1))));
}

/** For each axis of the grid, the few triangles that its rays may cross. */
std::array<Mesh, 3>
SiftForRays(const Mesh & mesh, const Grid & grid)
{
  // A triangle is far smaller than a cell, so it spans a plane of nodes only if its corners' cells differ in parity.
  const Vector              first = FromLattice(grid, {});
  const double              scale = 1 / grid.spacing[0];
  std::vector<std::uint8_t> parities(mesh.vertices.size());
  std::transform(mesh.vertices.begin(), mesh.vertices.end(), parities.begin(), [&](const Vector & vertex) {
    const auto odd = [&](int axis) { return static_cast<int>((vertex[axis] - first[axis]) * scale) & 1; };
    return static_cast<std::uint8_t>(odd(0) | odd(1) << 1 | odd(2) << 2);
  });
  std::array<Mesh, 3> sifted;
  for (const Triangle & triangle : mesh.triangles)
  {
    const int spanned =
      (parities[triangle[0]] ^ parities[triangle[1]]) | (parities[triangle[0]] ^ parities[triangle[2]]);
    for (int axis = 0; axis < 3 && (spanned & (spanned - 1)) != 0; ++axis)
    {
      if ((spanned | 1 << axis) == 7)
      {
        AddFacet(sifted[axis], CornersOf(mesh, triangle));
      }
    }
  }
  return sifted;
}

/** Probes the surface with rays along three axes. Every wall that meets another face does so in a wedge of no
 * thickness, so only faces within 15 degrees of parallel count as the two sides of a wall. */
void
MeasureWalls(const Mesh & guide, const Bounds & bounds, double spacing, GuideReport & report, const Task & task)
{
  constexpr double parallel = 0.966;
  const Grid       grid = LatticeOver(bounds, 4 * spacing);
  const auto       sifted = SiftForRays(guide, grid);
  for (int axis = 0; axis < 3; ++axis)
  {
    const Mesh &         probed = sifted[axis];
    const Rays<Crossing> rays = CrossRays(probed, grid, axis, task.Part(axis / 3.0, (axis + 1) / 3.0));
    for (int slice = 0; slice < rays.GetSlices(); ++slice)
    {
      for (int row = 0; row < rays.GetRows(); ++row)
      {
        const Ray<Crossing> ray = rays(row, slice);
        for (std::size_t i = 1; i < ray.size(); ++i)
        {
          const Vector entry = Normalized(AreaVector(CornersOf(probed, probed.triangles[ray[i - 1].triangle])));
          const Vector exit = Normalized(AreaVector(CornersOf(probed, probed.triangles[ray[i].triangle])));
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
            report.thinnestWallAt = FromLattice(grid, index);
          }
        }
      }
    }
  }
}
/** The same surface, with its edges halved until none is longer than `longest`. */
Mesh
Subdivide(Mesh mesh, double longest)
{
  // An edge is halved in each of its triangles alike, so the surface stays closed though it shares no new vertex.
  for (std::size_t i = 0; i < mesh.triangles.size();)
  {
    const Triangle triangle = mesh.triangles[i];
    const Facet    c = CornersOf(mesh, triangle);
    const Vector   lengths{ Norm(c[1] - c[0]), Norm(c[2] - c[1]), Norm(c[0] - c[2]) };
    const auto     side = std::max_element(lengths.begin(), lengths.end()) - lengths.begin();
    if (lengths[side] <= longest)
    {
      ++i;
      continue;
    }
    const auto middle = static_cast<std::uint32_t>(mesh.vertices.size());
    mesh.vertices.push_back(0.5 * (c[side] + c[(side + 1) % 3]));
    mesh.triangles.push_back(triangle);
    mesh.triangles.back()[side] = mesh.triangles[i][(side + 1) % 3] = middle;
  }
  return mesh;
}

} // namespace

void
MeasureGuide(const Mesh & guide, const Mesh & anatomy, const GuidePlan & plan, GuideReport & report, const Task & task)
{
  const Bounds bounds = BoundsAround(guide.vertices);
  report.seatingArea = report.volume = 0;
  report.thinnestWall.reset();
  // Side by side, since each has serial work. They write to different members.
  task.Part(0, 0).For(2, [&](std::size_t which) {
    if (which == 0)
    {
      MeasureSeat(guide, Crop(anatomy, Grown(bounds, plan.clearance + SeatingTolerance)), plan.clearance, report, task);
    }
    else
    {
      report.watertight = IsBalanced(guide);
      for (const Triangle & triangle : guide.triangles)
      {
        report.volume += VolumeUnder(CornersOf(guide, triangle));
      }
      MeasureWalls(guide, bounds, plan.spacing, report, task);
    }
  });
}

void
DecimateGuide(Guide & guide, const Mesh & anatomy, const GuidePlan & plan, double tolerance, const Task & task)
{
  GuideReport & report = guide.report;
  const double  before = report.smallestClearance;
  guide.mesh = Decimate(guide.mesh, tolerance, task.Part(0, 0.7).ToContext());
  MeasureGuide(Weld(Subdivide(guide.mesh, 2 * plan.spacing)), anatomy, plan, report, task.Part(0.7, 1));
  if (FallsShort(report, plan) && report.smallestClearance < before)
  {
    task.Note(report.warnings.emplace_back(
      Text("decimation takes the clearance down to ", report.smallestClearance, " mm; give a smaller tolerance")));
  }
}

} // namespace dexel::detail
