// Grows a solid by a sweep, and refines the result against triangles. A large offset goes from a coarse lattice to a
// fine one, as in multigrid, so that its cost follows its surface and not its radius.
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

/** A coarse lattice has one ray for this many fine ones, each way. */
constexpr int Stride = 4;

/** A radius of this many steps or more goes by way of a coarse lattice. */
constexpr double LargeRadius = 14;

/** The steps of such a radius that are left to the fine sweep. They must be enough to join the coarse rays up. */
constexpr double LastStretch = 7;

Radii
Scaled(const Radii & radii, double factor)
{
  return { factor * radii.lower, factor * radii.upper };
}

/** Returns the solid on a coarse lattice. Each ray is merged into the nearest coarse one, so nothing is missed, and
 * nothing moves by more than Stride / sqrt(2) steps. */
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

/** Returns the coarse rays on the fine lattice, with empty rays between them. */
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
  const Skin & skin;

  /** See FindMissedPoints. */
  std::vector<Vector> missed;
  Method              method;
};

/** Returns the seeds dilated by the shape. They may lie up to `slack` millimetres outside the solid that they stand
 * for. A convex shape is the Minkowski sum of any two shares of itself, so the larger share can be grown on a coarse
 * lattice. */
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

/** Returns the ends of the runs of one slice that hold no node, in LPS. */
std::vector<Vector>
ListRunsBetweenNodes(const SolidData & seeds, int axis, int slice)
{
  std::vector<Vector> ends;
  for (int row = 0; row < seeds.rays[axis].GetRows(); ++row)
  {
    for (const RealRun & run : seeds.rays[axis](row, slice))
    {
      if (run.end - run.begin < 1 && std::ceil(run.begin) >= run.end)
      {
        for (const double position : { run.begin, run.end })
        {
          Vector at{};
          at[axis] = position;
          at[RowAxis(axis)] = row;
          at[SliceAxis(axis)] = slice;
          ends.push_back(FromLattice(seeds.grid, at));
        }
      }
    }
  }
  return ends;
}

/** Adds each run that holds no node to the mesh, as a triangle with no area. It is in no contour, but it still grows.
 */
void
AddRunsBetweenNodes(const SolidData & seeds, Mesh & mesh, const Task & task)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    std::vector<std::vector<Vector>> bySlice(seeds.rays[axis].GetSlices());
    task.For(bySlice.size(),
             [&](std::size_t slice) { bySlice[slice] = ListRunsBetweenNodes(seeds, axis, static_cast<int>(slice)); });
    for (const std::vector<Vector> & ends : bySlice)
    {
      for (std::size_t i = 0; i < ends.size(); i += 2)
      {
        const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
        mesh.triangles.push_back({ first, first + 1, first + 1 });
        mesh.vertices.insert(mesh.vertices.end(), { ends[i], ends[i + 1] });
      }
    }
  }
}

/** Gives a note if the shape is so thin that what it grows from a wire or a speck can lie between the nodes too. */
void
NoteIfTooThin(const Radii & radii, double pitch, const Task & task)
{
  const Vector width = radii.lower + radii.upper;
  if (std::min({ width[0], width[1], width[2] }) < 2 * pitch)
  {
    task.Note("thin-sheets",
              "wires or specks lie between rays ",
              pitch,
              " mm apart, and may be lost as they grow by less than that; to keep them, give a finer ",
              OptionName{ "spacing" });
  }
}

/** Returns the triangles that an offset of the solid is measured from. */
std::shared_ptr<const Skin>
FindSkin(const SolidData & solid, const Offset & offset, Creases creases, const Task & task)
{
  const double pitch = solid.grid.spacing[0];
  if (const Source * source = solid.source.get())
  {
    if (offset.inward && source->inward != source->skin->chosen)
    {
      return std::make_shared<const Skin>(source->skin->mesh, source->inward, pitch, task);
    }
    return source->skin;
  }
  Mesh mesh = Contour(solid, task.Part(0, 0.7), {}, creases);
  AddRunsBetweenNodes(offset.seeds, mesh, task.Aside());
  std::vector<bool> all(mesh.triangles.size(), true);
  return std::make_shared<const Skin>(AlongAxes(std::move(mesh), solid.grid), std::move(all), pitch, task.Part(0.7, 1));
}

/** Does one whole offset. `creases` is for the solid's contour, if the offset is measured from that. */
SolidData
GrowFromSkin(const SolidData & solid, const Offset & offset, Creases creases, const Task & task)
{
  const double                      start = solid.source ? 0.02 : 0.3;
  const std::shared_ptr<const Skin> skin = FindSkin(solid, offset, creases, task.Part(0, start));
  Job                               job{ *skin, {}, offset.method };
  std::optional<SolidData>          withSheets;
  if (solid.source && !offset.inward)
  {
    if (!solid.source->loose.triangles.empty())
    {
      withSheets = AddSheet(solid, solid.source->loose, task.Aside());
    }
    job.missed = FindMissedPoints(withSheets ? *withSheets : solid, *skin, task.Aside());
    if (!job.missed.empty())
    {
      NoteIfTooThin(offset.radii, skin->pitch, task);
    }
  }
  SolidData grown = Grow(withSheets ? *withSheets : offset.seeds, offset.radii, 0, job, task.Part(start, 1));
  grown.grow = solid.grow;
  grown.surfaces = { SurfaceOf(skin, offset.radii) };
  return grown;
}

} // namespace

SolidData
GrowFromTriangles(const SolidData & solid, const Offset & offset, const Task & task)
{
  return GrowFromSkin(solid, offset, Creases::ByTexture, task);
}

SolidData
GrowFromEveryCrease(const SolidData & solid, const Offset & offset, const Task & task)
{
  return GrowFromSkin(solid, offset, Creases::All, task);
}

} // namespace dexel::detail
