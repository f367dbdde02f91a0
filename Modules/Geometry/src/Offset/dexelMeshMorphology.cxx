// The public operations on meshes, each of which casts, works on the rays, and contours. This file also chooses the
// default spacing.
#include "Offset/dexelMeshMorphology.h"

#include "Cast/dexelThinSheets.h"

#include "Offset/dexelSkin.h"
#include "Support/dexelText.h"
#include "dexelSurfaces.h"

namespace dexel
{
namespace detail
{
namespace
{

/** Takes out of `skin` the triangles that have a corner beyond the field of view. */
void
DropTrianglesBeyond(const Mesh & mesh, const Grid & grid, const std::array<Vector, 2> & field, std::vector<bool> & skin)
{
  std::vector<bool> beyond;
  for (const Vector & vertex : mesh.vertices)
  {
    const Vector at = ToLattice(grid, vertex);
    const Vector below = field[0] - at;
    const Vector above = at - field[1];
    beyond.push_back(std::max({ below[0], below[1], below[2], above[0], above[1], above[2] }) > Sliver);
  }
  for (std::size_t i = 0; i < skin.size(); ++i)
  {
    const Triangle & t = mesh.triangles[i];
    skin[i] = skin[i] && !beyond[t[0]] && !beyond[t[1]] && !beyond[t[2]];
  }
}

/** Gives a solid the triangles that it is measured from. A dilation uses those of `mesh` that are chosen in `outward`,
 * and an erosion those in `inward`. `loose` has the triangles that lie outside the solid. */
void
MeasureFrom(SolidData &       solid,
            const Mesh &      mesh,
            std::vector<bool> outward,
            std::vector<bool> inward,
            Mesh              loose,
            const Task &      task)
{
  Mesh copy;
  Prefault(
    ReserveLarge(copy.vertices, mesh.vertices.size()).data(), mesh.vertices.size() * sizeof(Vector), task.Aside());
  copy.vertices = mesh.vertices;
  copy.triangles = mesh.triangles;
  auto skin = std::make_shared<const Skin>(
    AlongAxes(std::move(copy), solid.grid), std::move(outward), solid.grid.spacing[0], task);
  solid.surfaces = { SurfaceOf(skin) };
  solid.source = std::make_shared<const Source>(
    Source{ std::move(skin), std::move(inward), *AlongAxes(std::move(loose), solid.grid) });
  solid.grow = GrowFromTriangles;
}

/** Returns the largest of 1, 2, 2.5, 4 and 5 times a power of ten that is no more than `length`. */
double
RoundDown(double length)
{
  const double exponent = std::floor(std::log10(length) + 1e-9);
  const double power = std::pow(10.0, std::abs(exponent));
  double       round = 0;
  for (const double digits : { 1.0, 2.0, 2.5, 4.0, 5.0 })
  {
    const double candidate = exponent < 0 ? digits / power : digits * power;
    if (candidate <= length * (1 + 1e-6))
    {
      round = candidate;
    }
  }
  return round;
}

/** A default spacing puts from this many to that many rays across the result. */
constexpr double FewestRays = 256;
constexpr double MostRays = 1024;

/** Returns a round spacing that puts two rays within the finest length that matters, as far as those limits allow.
 * That length is the least of `finest` and the operation's own lengths. `extent` is the size of the input. */
double
ChooseSpacing(const Vector & extent, const Morphology & morphology, const Grid & frame, double finest)
{
  RequireValid(morphology);
  const Radii  radii = morphology.shape.Resolve(frame);
  const Radii  growth = Growth(morphology, frame);
  const Vector grown = extent + growth.lower + growth.upper;
  const double longest = std::max({ grown[0], grown[1], grown[2] });
  if (!(longest > 0 && std::isfinite(longest)))
  {
    return 1;
  }

  const Vector shell{ std::abs(morphology.from), std::abs(morphology.to), morphology.to - morphology.from };
  for (const Vector & lengths :
       morphology.operation == Operation::Shell ? std::array{ shell, shell } : std::array{ radii.lower, radii.upper })
  {
    for (const double length : lengths)
    {
      if (length > 0)
      {
        finest = std::min(finest, length);
      }
    }
  }
  return RoundDown(std::clamp(finest / 2, longest / MostRays, longest / FewestRays));
}

/** Returns the spacing for a result that keeps the faces of its input, so that its own walls and gaps are the
 * lengths that matter. cast(grid, task) gives that result on a trial lattice. */
template <typename TCast>
double
ChooseSpacingByTrial(const Bounds & bounds, const TCast & cast)
{
  const Vector extent = bounds.upper - bounds.lower;
  const double coarse = ChooseSpacing(extent, {}, {}, Bounds::Far);
  const double finest = ChooseSpacing(extent, {}, {}, 0);
  if (IsEmpty(bounds) || finest == coarse)
  {
    return coarse;
  }

  // The trial gives no notes, since the job itself does. Sheets that even the finest default would lose are passed
  // over, and the spacing then holds nine tenths of the others.
  const Task                task(OneThread);
  const std::vector<double> thin = MeasureThinSheets(cast(LatticeOver(bounds, coarse), task), task);
  const auto                held = std::lower_bound(thin.begin(), thin.end(), finest);
  return held == thin.end() ? coarse : ChooseSpacing(extent, {}, {}, held[(thin.end() - held) / 10]);
}

/** Returns the bounds of a mesh. Throws Error if the mesh is not valid. */
Bounds
CheckedBounds(const Mesh & mesh)
{
  RequireValid(mesh);
  return BoundsOf(mesh);
}

/** Returns the bounds of all that a boolean can leave, so that a huge cutting tool costs nothing. */
Bounds
BoundsOfResult(const Mesh & a, const Mesh & b, Boolean operation)
{
  const Bounds first = CheckedBounds(a);
  const Bounds second = CheckedBounds(b);
  if (const Bounds both = Common(first, second); operation == Boolean::Intersection && !IsEmpty(both))
  {
    return both;
  }
  return operation == Boolean::Union ? Hull(first, second) : first;
}

} // namespace

Grid
LatticeFor(const Mesh & mesh, const Morphology & morphology, double spacing, const Grid & frame, const Task & task)
{
  const Bounds bounds = BoundsOf(mesh, frame.axes, task);
  const Radii  growth = Growth(morphology, frame);
  return LatticeOver({ bounds.lower - growth.lower, bounds.upper + growth.upper }, spacing, frame.axes);
}

SolidData
CastWithSurface(const Mesh & mesh, const Grid & grid, const Task & task, const Field & field, bool onlyToErode)
{
  Caster            caster(mesh, grid, task.Part(0, 0.2));
  SolidData         solid = caster.CastAll(task.Part(0.2, 0.8));
  std::vector<bool> inward = caster.FindBoundingTriangles();
  if (field)
  {
    DropTrianglesBeyond(caster.GetMesh(), grid, *field, inward);
  }

  // A dilation is measured from every triangle. What grows from a buried one lies within the true result anyway.
  std::vector<bool> outward = onlyToErode ? inward : std::vector<bool>(inward.size(), true);
  MeasureFrom(
    solid, caster.GetMesh(), std::move(outward), std::move(inward), caster.FindLooseTriangles(), task.Part(0.8, 1));
  return solid;
}

SolidData
CastAndApply(const Mesh &       mesh,
             const Grid &       grid,
             const Morphology & morphology,
             const Task &       task,
             const Field &      field,
             Grower             grow)
{
  const bool onlyToErode =
    morphology.operation == Operation::Erode && !field && LeastRadius(morphology.shape.Resolve(grid)) > 0;
  SolidData solid = CastWithSurface(mesh, grid, task.Part(0, 0.2), field, onlyToErode);
  solid.grow = grow;
  return ApplyWithin(solid, morphology, task.Part(0.2, 1), field);
}

Mesh
ContourResult(const SolidData & solid, const Task & task, Creases creases)
{
  NoteThinSheets(solid, task.Aside());
  return Contour(solid, task, {}, creases);
}

Mesh
RequireSomething(Mesh mesh, double spacing)
{
  if (mesh.triangles.empty())
  {
    throw Error(Compose("empty-result",
                        "the result is empty at a spacing of ",
                        spacing,
                        " mm; take less away, use a finer spacing for thin parts, or thicken an open sheet"));
  }
  return mesh;
}

} // namespace detail

using namespace detail;

double
DefaultSpacing(const Mesh & mesh, const Morphology & morphology)
{
  const Bounds bounds = CheckedBounds(mesh);
  const Radii  radii = morphology.shape.Resolve({});
  if (morphology.operation != Operation::Shell && IsBall(radii) && radii.lower[0] == 0)
  {
    return ChooseSpacingByTrial(bounds,
                                [&](const Grid & grid, const Task & task) { return CastSolid(mesh, grid, task); });
  }
  return ChooseSpacing(bounds.upper - bounds.lower, morphology, {}, Bounds::Far);
}

double
DefaultSpacing(const Labels & labels, const Morphology & morphology)
{
  Box box;
  for (const LabelSummary & summary : labels.Summarize())
  {
    const auto & chosen = morphology.labels;
    if (chosen.empty() || std::count(chosen.begin(), chosen.end(), summary.label) > 0)
    {
      box = Enclose(box, summary.bounds);
    }
  }
  const Grid &   grid = labels.GetGrid();
  const Vector & voxel = grid.spacing;
  const Vector   extent{ voxel[0] * box.size[0], voxel[1] * box.size[1], voxel[2] * box.size[2] };
  return ChooseSpacing(extent, morphology, grid, 2 * std::min({ voxel[0], voxel[1], voxel[2] }));
}

double
DefaultSpacing(const Mesh & a, const Mesh & b)
{
  return DefaultSpacing(a, b, Boolean::Union);
}

double
DefaultSpacing(const Mesh & a, const Mesh & b, Boolean operation)
{
  return ChooseSpacingByTrial(BoundsOfResult(a, b, operation), [&](const Grid & grid, const Task & task) {
    return Combine(CastSolid(a, grid, task), CastSolid(b, grid, task), operation, task);
  });
}

Solid
ToSolid(const Mesh & mesh, double spacing, const Context & context)
{
  return SolidData::Wrap(CastWithSurface(mesh, LatticeOver(CheckedBounds(mesh), spacing), Task(context)));
}

Mesh
ToMesh(const Solid & solid, const Context & context)
{
  return ContourResult(SolidData::Of(solid), Task(context));
}

Mesh
Apply(const Mesh & mesh, const Morphology & morphology, double spacing, const Context & context)
{
  RequireValid(mesh);
  RequireValid(morphology);
  RequireNoVoxelOptions(morphology);
  const Task      task(context);
  const Grid      grid = LatticeFor(mesh, morphology, spacing, {}, task.Aside());
  const SolidData result = CastAndApply(mesh, grid, morphology, task.Part(0, 0.85));
  return RequireSomething(ContourResult(result, task.Part(0.85, 1), Creases::WithoutSeams), spacing);
}

Mesh
Combine(const Mesh & a, const Mesh & b, Boolean operation, double spacing, const Context & context)
{
  const Grid      grid = LatticeOver(BoundsOfResult(a, b, operation), spacing);
  const Task      task(context);
  const SolidData left = CastWithSurface(a, grid, task.Part(0, 0.3));
  const SolidData right = CastWithSurface(b, grid, task.Part(0.3, 0.6));
  const SolidData result = Combine(left, right, operation, task.Part(0.6, 0.7));
  return RequireSomething(ContourResult(result, task.Part(0.7, 1)), spacing);
}

Solid
Combine(const Solid & a, const Mesh & b, Boolean operation, const Context & context)
{
  const Bounds bounds = CheckedBounds(b);
  const Grid & own = a.GetGrid();
  const bool   adds = operation == Boolean::Union;
  if (!adds && CountVoxels(own.box) == 0)
  {
    return a;
  }
  const Task task(context);
  const Grid grid = adds ? LatticeOver(bounds, own.spacing[0]) : own;
  return Combine(
    a, SolidData::Wrap(CastWithSurface(b, grid, task.Part(0, 0.7))), operation, task.Part(0.7, 1).ToContext());
}

Mesh
Thicken(const Mesh & mesh, double radius, double spacing, const Context & context)
{
  RequireValid(mesh);
  Morphology dilation;
  dilation.shape = Shape::Ball(radius);
  const Grid grid = LatticeFor(mesh, dilation, spacing);
  if (radius < spacing / 2)
  {
    throw Error(Text("a sheet thickened by ",
                     radius,
                     " mm would slip between rays ",
                     spacing,
                     " mm apart; use a radius above zero and a spacing no larger than it"));
  }

  // This is the dilation of a solid that has no inside, so that all of its triangles are loose.
  const Task task(context);
  SolidData  sheet{ grid, {} };
  MeasureFrom(sheet, mesh, std::vector<bool>(mesh.triangles.size(), true), {}, mesh, task.Part(0, 0.1));
  const SolidData result = ApplyWithin(sheet, dilation, task.Part(0.1, 0.85));
  return RequireSomething(ContourResult(result, task.Part(0.85, 1)), spacing);
}

} // namespace dexel
