#include "Build/dexelGuideDexels.h"

#include "Build/dexelEnvelope.h"
#include "Build/dexelFence.h"
#include "Build/dexelShadow.h"
#include "Cast/dexelCasting.h"
#include "Storage/dexelRayBooleans.h"

#include <atomic>

namespace dexel::detail
{
namespace
{
using Runs = std::vector<RealRun>;

/** Booleans on one ray at a time, with scratch space that is kept from ray to ray. */
class RayCarver
{
public:
  RayCarver(const Grid & grid, int axis)
    : m_Grid(grid)
    , m_Axis(axis)
  {}

  void
  MoveTo(int row, int slice)
  {
    m_Start = m_Grid.origin;
    m_Start[RowAxis(m_Axis)] += row * m_Grid.spacing[0];
    m_Start[SliceAxis(m_Axis)] += slice * m_Grid.spacing[0];
  }

  /** Valid until the next call. */
  Ray<RealRun>
  Through(const Convex & shape)
  {
    const auto run = shape.Clip(m_Start, m_Axis);
    if (!run)
    {
      return {};
    }
    m_Run = { run->begin / m_Grid.spacing[0], run->end / m_Grid.spacing[0] };
    return { &m_Run, &m_Run + 1 };
  }

  void
  Apply(Runs & runs, Boolean operation, Ray<RealRun> other)
  {
    if (!other.empty() || operation == Boolean::Intersection)
    {
      m_Scratch.clear();
      Combine(Ray<RealRun>(runs), other, operation, m_Scratch);
      runs.swap(m_Scratch);
    }
  }

private:
  const Grid & m_Grid;
  int          m_Axis;
  Vector       m_Start{};
  RealRun      m_Run{};
  Runs         m_Scratch;
};

bool
Overlaps(Ray<RealRun> runs, Ray<RealRun> one)
{
  return !one.empty() && std::any_of(runs.begin(), runs.end(), [&](const RealRun & run) {
    return run.begin < one[0].end && one[0].begin < run.end;
  });
}

Grid
ChooseLattice(const Bounds & bounds, double spacing)
{
  try
  {
    return LatticeFromZero(bounds, spacing);
  }
  catch (const Error & error)
  {
    throw Error(std::string(R"("spacing" is too fine for the footprint and tools: )") + error.what());
  }
}
} // namespace

void
RefuseFootprint()
{
  throw Error(R"("footprint" misses the anatomy, or holds none that "insertion" can reach; )"
              R"(check its place, and whether the plan needs "space": "RAS")");
}

GuideDexels
BuildGuideDexels(const Mesh & anatomy, const GuidePlan & plan, const GuideLayout & layout, const Task & task)
{
  const Mesh under = Crop(anatomy, Grown(layout.footprintBounds, layout.reach));
  if (under.triangles.empty())
  {
    RefuseFootprint();
  }
  const Bounds baseBounds = Common(layout.footprintBounds, Grown(BoundsOf(under), layout.reach));
  const Grid   grid = ChooseLattice(Hull(baseBounds, layout.toolBounds), plan.spacing);

  const SolidData fence =
    layout.solid ? SolidData{} : CastSolid(BuildFence(layout.curve, layout.reach, under), grid, task.Part(0, 0.05));
  Bounds column = Grown(Hull(baseBounds, layout.toolBounds), plan.clearance + 3 * plan.spacing);
  column.lower[0] = -Bounds::Far;

  const Vector        half = 0.5 * (baseBounds.upper - baseBounds.lower);
  std::vector<Convex> bodies{ layout.solid.value_or(Convex::Cuboid(baseBounds.lower + half, grid.axes, half)) };
  for (const Tool & tool : layout.tools)
  {
    bodies.push_back(tool.body);
  }

  // The shadow holds the anatomy's inside, so nothing has to decide what that is, and an open scan needs no repair.
  SolidData  envelope;
  SolidData  shadow;
  const Task casting = task.Part(0.05, 0.85);
  // Side by side, since each starts with serial work.
  task.Part(0, 0).For(2, [&](std::size_t which) {
    if (which == 0)
    {
      shadow = CastShadow(Crop(anatomy, column), plan.clearance, Bounds::Far, bodies, grid, casting);
    }
    else
    {
      envelope = CastEnvelope(under, layout.reach, bodies[0], Grown(baseBounds, plan.spacing), grid, casting);
    }
  });

  GuideDexels                    guide{ { grid, {} }, {} };
  std::vector<std::atomic<bool>> attached(layout.tools.size());
  std::atomic<bool>              hasBase{ false };
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto carve = [&, carver = RayCarver(grid, axis), base = Runs()](int row, int slice, Runs & runs) mutable {
      carver.MoveTo(row, slice);
      base.clear();
      if (const Ray<RealRun> shell = envelope.rays[axis](row, slice); !shell.empty())
      {
        Combine(shell,
                layout.solid ? carver.Through(*layout.solid) : fence.rays[axis](row, slice),
                Boolean::Intersection,
                base);
        carver.Apply(base, Boolean::Difference, shadow.rays[axis](row, slice));
      }
      if (!base.empty() && !hasBase)
      {
        hasBase = true;
      }
      runs = base;
      for (std::size_t i = 0; i < layout.tools.size(); ++i)
      {
        const Ray<RealRun> body = carver.Through(layout.tools[i].body);
        if (!attached[i] && Overlaps(base, body))
        {
          attached[i] = true;
        }
        carver.Apply(runs, Boolean::Union, body);
      }
      carver.Apply(runs, Boolean::Difference, shadow.rays[axis](row, slice));
      for (const Tool & tool : layout.tools)
      {
        for (std::size_t i = 0; i < tool.cuts.size() && !runs.empty(); ++i)
        {
          carver.Apply(runs, Boolean::Difference, carver.Through(tool.cuts[i]));
        }
      }
    };
    const RealRays & like = shadow.rays[axis];
    guide.solid.rays[axis] = RealRays::Generate(
      like.GetRows(), like.GetSlices(), task.Part(0.9 + axis / 30.0, 0.9 + (axis + 1) / 30.0), carve);
  }
  if (!hasBase)
  {
    RefuseFootprint();
  }
  guide.attached.assign(attached.begin(), attached.end());
  return guide;
}

} // namespace dexel::detail
