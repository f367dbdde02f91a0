// Exact offsets of solids. A large one goes from coarse to fine, as in multigrid, so that its cost follows its surface.
#include "Offset/dexelGrow.h"

#include "Cast/dexelLattice.h"
#include "Contour/dexelContour.h"
#include "Offset/dexelMissedParts.h"
#include "Offset/dexelRefineEnds.h"
#include "Storage/dexelRayBooleans.h"

namespace dexel::detail
{
namespace
{

/** A coarse lattice has one ray for this many, each way. */
constexpr int Stride = 4;

/** In steps: the least radius that goes by way of a coarse lattice, and what is then left to the fine sweep. */
constexpr double LargeRadius = 14;
constexpr double LastStretch = 7;

Radii
Scaled(const Radii & radii, double factor)
{
  return { factor * radii.lower, factor * radii.upper };
}

/** Each ray goes to the nearest coarse one, so nothing is missed, and nothing moves by more than Stride / sqrt(2). */
SolidData
Coarsen(const SolidData & fine, const Task & task)
{
  SolidData coarse{ fine.grid, {} };
  coarse.grid.origin = FromLattice(fine.grid, {});
  coarse.grid.spacing = Stride * fine.grid.spacing;
  coarse.grid.box.start = {};
  for (std::int64_t & size : coarse.grid.box.size)
  {
    size = (size + Stride / 2) / Stride + 1;
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto fill = [&, all = std::vector<RealRun>()](int row, int slice, std::vector<RealRun> & runs) mutable {
      all.clear();
      for (int i = 0; i < Stride * Stride; ++i)
      {
        for (const RealRun & run :
             fine.rays[axis].At(Stride * row - Stride / 2 + i % Stride, Stride * slice - Stride / 2 + i / Stride))
        {
          all.push_back({ run.begin / Stride, run.end / Stride });
        }
      }
      std::sort(all.begin(), all.end(), [](const RealRun & a, const RealRun & b) { return a.begin < b.begin; });
      runs.clear();
      for (const RealRun & run : all)
      {
        Append(runs, run);
      }
    };
    const auto & size = coarse.grid.box.size;
    coarse.rays[axis] =
      RealRays::Generate(size[RowAxis(axis)], size[SliceAxis(axis)], task.Part(axis / 3.0, (axis + 1) / 3.0), fill);
  }
  return coarse;
}

/** The coarse rays on the fine lattice, with none between them. */
SolidData
Scatter(const SolidData & coarse, const Grid & grid, const Task & task)
{
  SolidData fine{ grid, {} };
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto fill = [&](int row, int slice, std::vector<RealRun> & runs) {
      if (row % Stride == 0 && slice % Stride == 0)
      {
        for (const RealRun & run : coarse.rays[axis](row / Stride, slice / Stride))
        {
          runs.push_back({ Stride * run.begin, Stride * run.end });
        }
      }
    };
    const auto & size = grid.box.size;
    fine.rays[axis] =
      RealRays::Generate(size[RowAxis(axis)], size[SliceAxis(axis)], task.Part(axis / 3.0, (axis + 1) / 3.0), fill);
  }
  return fine;
}

/** What all the levels of one offset share. */
struct Job
{
  const Skin &        skin;
  std::vector<Vector> missed;
  Method              method;
};

/** The seeds may lie up to `slack` millimetres outside what they stand for. A convex shape is the Minkowski sum of any
 * two shares of itself, so the larger share can be grown on a coarse lattice. */
SolidData
Grow(const SolidData & seeds, const Radii & radii, double slack, const Job & job, const Task & task)
{
  const double pitch = seeds.grid.spacing[0];
  const double least = LeastRadius(radii);
  SolidData    grown;
  if (least < LargeRadius * pitch)
  {
    grown = Sweep(seeds, slack > 0 ? Scaled(radii, 1 - slack / least) : radii, job.method, task.Part(0, 0.45));
    GrowMissedPoints(grown, job.missed, radii, task.Part(0.45, 0.5));
  }
  else
  {
    // Reconciling can bridge a narrow gap of the coarse result, so the last stretch stops a little short.
    constexpr double caution = 0.3;
    const SolidData  most = Grow(Coarsen(seeds, task.Part(0, 0.05)),
                                Scaled(radii, 1 - LastStretch * pitch / least),
                                slack + Stride * pitch / std::sqrt(2.0),
                                job,
                                task.Part(0.05, 0.2));
    const Radii      rest = Scaled(radii, (LastStretch - caution) * pitch / least);
    grown = Sweep(Scatter(most, seeds.grid, task.Part(0.2, 0.25)), rest, job.method, task.Part(0.25, 0.5));
  }
  RefineEnds(grown, job.skin, radii, task.Part(0.5, 1));
  return grown;
}

/** A run that holds no node is in no contour. It still grows, so it joins the mesh as a triangle with no area. */
void
AddRunsBetweenNodes(const SolidData & seeds, Mesh & mesh)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    const RealRays & rays = seeds.rays[axis];
    for (int slice = 0; slice < rays.GetSlices(); ++slice)
    {
      for (int row = 0; row < rays.GetRows(); ++row)
      {
        for (const RealRun & run : rays(row, slice))
        {
          if (run.end - run.begin < 1 && std::ceil(run.begin) >= run.end)
          {
            const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
            mesh.triangles.push_back({ first, first + 1, first + 1 });
            for (const double position : { run.begin, run.end })
            {
              Vector at{};
              at[axis] = position;
              at[RowAxis(axis)] = row;
              at[SliceAxis(axis)] = slice;
              mesh.vertices.push_back(FromLattice(seeds.grid, at));
            }
          }
        }
      }
    }
  }
}

std::shared_ptr<const Skin>
FindSkin(const SolidData & solid, const Offset & offset, const Task & task)
{
  const double pitch = solid.grid.spacing[0];
  if (const Source * source = solid.source.get())
  {
    return offset.inward && source->inward != source->skin->chosen
             ? std::make_shared<const Skin>(source->skin->mesh, source->inward, pitch, task)
             : source->skin;
  }
  Mesh mesh = Contour(solid, task.Part(0, 0.7));
  AddRunsBetweenNodes(offset.seeds, mesh);
  std::vector<bool> all(mesh.triangles.size(), true);
  return std::make_shared<const Skin>(AlongAxes(std::move(mesh), solid.grid), std::move(all), pitch, task.Part(0.7, 1));
}

} // namespace

SolidData
GrowFromTriangles(const SolidData & solid, const Offset & offset, const Task & task)
{
  const double                      start = solid.source ? 0.02 : 0.3;
  const std::shared_ptr<const Skin> skin = FindSkin(solid, offset, task.Part(0, start));
  Job                               job{ *skin, {}, offset.method };
  if (solid.source && !offset.inward)
  {
    job.missed = FindMissedPoints(solid, *skin, task.Part(start, start));
  }
  SolidData grown = Grow(offset.seeds, offset.radii, 0, job, task.Part(start, 1));
  grown.grow = GrowFromTriangles;
  grown.surfaces = { SurfaceOf(skin, offset.radii) };
  return grown;
}

} // namespace dexel::detail
