#include "Offset/dexelMissedParts.h"

#include "Cast/dexelLattice.h"
#include "Sweeps/dexelSweep.h"

namespace dexel::detail
{
namespace
{

/** Whether one of the twelve rays around a point, which is in steps, meets the surface near it. Those along `likeliest`
 * are tried first. */
bool
IsNearCrossing(const SolidData & cast, const Vector & at, int likeliest)
{
  constexpr double reach = 1;
  for (int i = 0; i < 12; ++i)
  {
    const int  axis = (likeliest + i / 4) % 3;
    const auto row = static_cast<std::int64_t>(at[RowAxis(axis)]) + (i & 1);
    const auto slice = static_cast<std::int64_t>(at[SliceAxis(axis)]) + (i >> 1 & 1);
    double     least = Bounds::Far;
    for (const RealRun & run : cast.rays[axis].At(row, slice))
    {
      least = std::min(least, std::min(std::abs(run.begin - at[axis]), std::abs(run.end - at[axis])));
    }
    if (least <= reach)
    {
      return true;
    }
  }
  return false;
}

/** With no branch. */
int
IndexOfLargest(const Vector & v)
{
  return static_cast<int>(v[0] < std::max(v[1], v[2])) << static_cast<int>(v[1] < v[2]);
}

} // namespace

std::vector<Vector>
FindMissedPoints(const SolidData & cast, const Skin & skin, const Task & task)
{
  constexpr std::size_t grain = 1 << 12;

  const Mesh &                     mesh = *skin.mesh;
  const Grid                       grid = Upright(cast.grid);
  const LatticeMap                 map(grid);
  std::vector<std::vector<Vector>> found(mesh.triangles.size() / grain + 1);
  task.ForRanges(mesh.triangles.size(), grain, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
    {
      const Facet  corners = CornersOf(mesh, mesh.triangles[i]);
      const Facet  sides{ corners[1] - corners[0], corners[2] - corners[1], corners[0] - corners[2] };
      const Vector squares{ Dot(sides[0], sides[0]), Dot(sides[1], sides[1]), Dot(sides[2], sides[2]) };
      const int    longest = IndexOfLargest(squares);

      // Rays cannot miss a wide triangle, and a narrow one is little more than its longest side.
      const double pitch = cast.grid.spacing[0];
      const Vector normal = Cross(sides[0], sides[1]);
      const Vector facing{ normal[0] * normal[0], normal[1] * normal[1], normal[2] * normal[2] };
      const double squaredArea = (facing[0] + facing[1] + facing[2]) / 4;
      if (!(skin.chosen[i] && squaredArea > 0 && squaredArea < 4 * pitch * pitch * squares[longest]))
      {
        continue;
      }
      const int    samples = static_cast<int>(std::sqrt(squares[longest]) / pitch) + 1;
      const Vector stride = (1.0 / samples) * sides[longest];
      for (int sample = 0; sample < samples; ++sample)
      {
        const Vector point = corners[longest] + (sample + 0.5) * stride;
        if (!IsNearCrossing(cast, map(point), IndexOfLargest(facing)))
        {
          found[first / grain].push_back(point);
        }
      }
    }
  });
  std::vector<Vector> points;
  for (const std::vector<Vector> & some : found)
  {
    points.insert(points.end(), some.begin(), some.end());
  }
  return points;
}

void
GrowMissedPoints(SolidData & grown, const std::vector<Vector> & points, const Radii & radii, const Task & task)
{
  // Each point moves to the nearest ray, so its shape must give up as much.
  const Grid   grid = Upright(grown.grid);
  const double safe = 1 - std::hypot(grid.spacing[1], grid.spacing[2]) / 2 / LeastRadius(radii);
  if (points.empty() || safe <= 0)
  {
    return;
  }
  std::vector<Vector> placed;
  for (const Vector & point : points)
  {
    const Vector at = ToLattice(grid, point);
    placed.push_back({ std::round(at[2]), std::round(at[1]), at[0] });
  }
  std::sort(placed.begin(), placed.end());

  RealRays &     rays = grown.rays[0];
  const RealRays seeds = RealRays::Generate(
    rays.GetRows(), rays.GetSlices(), task.Part(0, 0.1), [&](int row, int slice, std::vector<RealRun> & runs) {
      auto at = std::lower_bound(placed.begin(), placed.end(), Vector{ 1.0 * slice, 1.0 * row, -Bounds::Far });
      for (; at != placed.end() && (*at)[0] == slice && (*at)[1] == row; ++at)
      {
        Append(runs, { (*at)[2], (*at)[2] });
      }
    });
  const Kernel kernel = Kernel::ForReals({ safe * radii.lower, safe * radii.upper }, grid.spacing);
  rays = Combine(rays, Dilate(seeds, kernel, Method::Auto, task.Part(0.1, 0.9)), Boolean::Union, task.Part(0.9, 1));
}

} // namespace dexel::detail
