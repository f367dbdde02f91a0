// Samples each narrow triangle along its longest side, and keeps the samples that no ray's run comes near. The shape is
// then drawn around each of those, chord by chord.
#include "Offset/dexelMissedParts.h"

#include "Cast/dexelCasting.h"

namespace dexel::detail
{
namespace
{

/** Returns whether one of the twelve rays around a point has a run within a step of it. The point is in steps. The rays
 * along the axis `likeliest` are tried first. */
bool
IsNearRun(const SolidData & seeds, const Vector & at, int likeliest)
{
  for (int i = 0; i < 12; ++i)
  {
    const int  axis = (likeliest + i / 4) % 3;
    const auto row = static_cast<std::int64_t>(at[RowAxis(axis)]) + (i & 1);
    const auto slice = static_cast<std::int64_t>(at[SliceAxis(axis)]) + (i >> 1 & 1);
    double     gap = Bounds::Far;
    for (const RealRun & run : seeds.rays[axis].At(row, slice))
    {
      gap = std::min(gap, std::max(run.begin - at[axis], at[axis] - run.end));
    }
    if (gap <= 1)
    {
      return true;
    }
  }
  return false;
}

/** Adds a run to a ray, and merges it with the runs that it touches. */
void
Insert(const RealRun & run, std::vector<RealRun> & runs)
{
  const auto first =
    std::partition_point(runs.begin(), runs.end(), [&](const RealRun & r) { return r.end < run.begin; });
  const auto last = std::find_if(first, runs.end(), [&](const RealRun & r) { return r.begin > run.end; });
  if (first == last)
  {
    runs.insert(first, run);
    return;
  }
  *first = { std::min(first->begin, run.begin), std::max(last[-1].end, run.end) };
  runs.erase(first + 1, last);
}

/** Adds the chords of the shape around a point to the rays of one slice. All lengths are in steps. */
void
DrawShape(const Vector & centre, const Radii & radii, int slice, std::vector<std::vector<RealRun>> & rays)
{
  const auto squaredShare = [&](int axis, double offset) {
    const double share = offset / std::max(offset < 0 ? radii.lower[axis] : radii.upper[axis], Sliver);
    return share * share;
  };
  const double inSlice = 1 - squaredShare(2, slice - centre[2]);
  const auto   rows = static_cast<double>(rays.size());
  const auto   firstRow = static_cast<int>(std::clamp(std::ceil(centre[1] - radii.lower[1]), 0.0, rows));
  const auto   pastRow = static_cast<int>(std::clamp(std::floor(centre[1] + radii.upper[1]) + 1, 0.0, rows));
  for (int row = firstRow; row < pastRow; ++row)
  {
    if (const double left = inSlice - squaredShare(1, row - centre[1]); left > 0)
    {
      const double share = std::sqrt(left);
      Insert({ centre[0] - share * radii.lower[0], centre[0] + share * radii.upper[0] }, rays[row]);
    }
  }
}

} // namespace

SolidData
AddSheet(const SolidData & solid, const Mesh & sheet, const Task & task)
{
  SolidData result{ solid.grid, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    const Task           part = task.Step(axis, 3);
    const Rays<Crossing> crossings = CrossRays(sheet, Upright(solid.grid), axis, part.Part(0, 0.7));
    const auto           fill = [&](int row, int slice, std::vector<RealRun> & runs) {
      const Ray<RealRun> own = solid.rays[axis].At(row, slice);
      runs.assign(own.begin(), own.end());
      for (const Crossing & crossing : crossings(row, slice))
      {
        Insert({ crossing.position, crossing.position }, runs);
      }
    };
    result.rays[axis] = RealRays::Generate(crossings.GetRows(), crossings.GetSlices(), part.Part(0.7, 1), fill);
  }
  return result;
}

std::vector<Vector>
FindMissedPoints(const SolidData & seeds, const Skin & skin, const Task & task)
{
  constexpr std::size_t grain = 1 << 12;

  const Mesh &                     mesh = *skin.mesh;
  const Grid                       grid = Upright(seeds.grid);
  const LatticeMap                 map(grid);
  std::vector<std::vector<Vector>> found(mesh.triangles.size() / grain + 1);
  task.ForRanges(mesh.triangles.size(), grain, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
    {
      const Facet  corners = CornersOf(mesh, mesh.triangles[i]);
      const Facet  sides{ corners[1] - corners[0], corners[2] - corners[1], corners[0] - corners[2] };
      const Vector squares{ Dot(sides[0], sides[0]), Dot(sides[1], sides[1]), Dot(sides[2], sides[2]) };
      const int    longest = IndexOfLargest(squares);

      // Rays cannot miss a triangle that is four steps wide, and a narrower one is little more than its longest side.
      const double pitch = seeds.grid.spacing[0];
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
        if (!IsNearRun(seeds, map(point), IndexOfLargest(facing)))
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
  if (points.empty())
  {
    return;
  }
  const Grid          grid = Upright(grown.grid);
  const Radii         inSteps{ (1 / grid.spacing[0]) * radii.lower, (1 / grid.spacing[0]) * radii.upper };
  std::vector<Vector> centres(points.size());
  std::transform(points.begin(), points.end(), centres.begin(), LatticeMap(grid));
  std::sort(centres.begin(), centres.end(), [](const Vector & a, const Vector & b) { return a[2] < b[2]; });

  RealRays & rays = grown.rays[0];
  task.For(rays.GetSlices(), [&](std::size_t index) {
    const auto slice = static_cast<int>(index);
    const auto first = std::partition_point(
      centres.begin(), centres.end(), [&](const Vector & centre) { return centre[2] + inSteps.upper[2] < slice; });
    const auto last = std::partition_point(
      first, centres.end(), [&](const Vector & centre) { return centre[2] - inSteps.lower[2] <= slice; });
    if (first == last)
    {
      return;
    }
    std::vector<std::vector<RealRun>> drawn(rays.GetRows());
    for (int row = 0; row < rays.GetRows(); ++row)
    {
      drawn[row].assign(rays(row, slice).begin(), rays(row, slice).end());
    }
    std::for_each(first, last, [&](const Vector & centre) { DrawShape(centre, inSteps, slice, drawn); });
    rays.SetSlice(slice, [&](int row, std::vector<RealRun> & runs) { runs = drawn[row]; });
  });
}

} // namespace dexel::detail
