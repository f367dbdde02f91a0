// Casts the shadow of a mesh by the drop-cutter method of milling. A ball is dropped along each ray of axis 0,
// which gives a map of depths. The rays across the sweep are the contour lines of that map, refined by more drops
// between its nodes.
#include "Build/dexelShadow.h"

#include "Build/dexelFrame.h"
#include "Cast/dexelLattice.h"
#include "Storage/dexelRayBooleans.h"
#include "Support/dexelText.h"
#include "dexelGuide.h"

namespace dexel::detail
{
namespace
{
/** The shadow's depth at a position along a line of the lattice, both in steps. */
struct Sample
{
  double position;
  double depth;
};

/** Follows one line of the depth map, and finds where each level enters and leaves the shadow. A level is a whole
 * number of steps along the sweep, at which one ray runs across it. */
template <typename TDepthAt>
class Profile
{
public:
  /** depthAt(position, limit) is the depth there, or `limit` if that is less. Crossings are found to about
   * `tolerance` steps. */
  Profile(const TDepthAt & depthAt, int levels, double tolerance)
    : m_DepthAt(depthAt)
    , m_Tolerance(tolerance)
    , m_Crossings(levels)
  {}

  /** Finds the crossings between two neighbouring samples, by halving. Call it for each gap between nodes in turn. */
  void
  Trace(const Sample & a, const Sample & b)
  {
    const auto [shallow, deep] = std::minmax(a.depth, b.depth);
    if (FirstLevel(shallow) == FirstLevel(deep))
    {
      return;
    }
    const double width = b.position - a.position;
    const double position = a.position + width / 2;
    const double depth = m_DepthAt(position, deep);
    const Sample middle{ position, std::max(depth, shallow) };

    // A steep stretch could hide a cliff on each side of its middle, so it is halved even if it looks straight.
    constexpr double steepestStraight = 4;
    const bool isStraight = std::abs(depth - (shallow + deep) / 2) < m_Tolerance && deep - shallow < steepestStraight;
    const bool isNarrow = width <= 1.25 * m_Tolerance;
    for (const auto & [from, to] : { std::pair(a, middle), std::pair(middle, b) })
    {
      if (isStraight || isNarrow)
      {
        Interpolate(from, to);
      }
      else
      {
        Trace(from, to);
      }
    }
  }

  /** Adds the crossings of a stretch along which the depth changes evenly. */
  void
  Interpolate(const Sample & a, const Sample & b)
  {
    const int last = FirstLevel(std::max(a.depth, b.depth));
    for (int level = FirstLevel(std::min(a.depth, b.depth)); level < last; ++level)
    {
      m_Crossings[level].push_back(a.position + (level - a.depth) / (b.depth - a.depth) * (b.position - a.position));
    }
  }

  /** Appends the runs of one level. The line starts and ends outside the shadow, so its crossings come in pairs. */
  void
  GetRuns(int level, std::vector<RealRun> & runs) const
  {
    for (std::size_t i = 0; level < static_cast<int>(m_Crossings.size()) && i < m_Crossings[level].size(); i += 2)
    {
      Append(runs, { m_Crossings[level][i], m_Crossings[level][i + 1] });
    }
  }

private:
  /** Returns the first level that lies in a shadow which starts at this depth. */
  [[nodiscard]] int
  FirstLevel(double depth) const
  {
    return static_cast<int>(std::clamp<double>(std::ceil(depth), 0, m_Crossings.size()));
  }

  const TDepthAt &                 m_DepthAt;
  double                           m_Tolerance;
  std::vector<std::vector<double>> m_Crossings;
};
} // namespace

SolidData
CastShadow(const BallDrop & drop, double end, const std::vector<Convex> & wanted, const Grid & grid, const Task & task)
{
  const std::array<int, 3> size{ static_cast<int>(grid.box.size[0]),
                                 static_cast<int>(grid.box.size[1]),
                                 static_cast<int>(grid.box.size[2]) };
  const double             pitch = grid.spacing[0];
  const auto               depthAt = [&](double y, double z, double limit, std::uint32_t & hint) {
    const double deepest = grid.origin[0] + limit * pitch;
    const double depth = drop(grid.origin[1] + y * pitch, grid.origin[2] + z * pitch, deepest, hint);
    return depth < deepest ? std::min((depth - grid.origin[0]) / pitch, limit) : limit;
  };

  // This depth stands for a miss. It lies well past the box, so that the edge of the shadow looks like the
  // cliff that it is.
  const double missed = size[0] + 8;
  const double last = std::min((end - grid.origin[0]) / pitch, missed);

  // A ray is worth following only to the end of the wanted shapes, and of the cells that they cut.
  std::vector<Convex> widened = wanted;
  std::transform(
    wanted.begin(), wanted.end(), widened.begin(), [&](const Convex & shape) { return shape.Grown(3 * pitch); });
  const auto deepestWanted = [&](int row, int slice) {
    double deepest = wanted.empty() ? last : -Bounds::Far;
    for (const Convex & shape : widened)
    {
      if (const auto run = shape.Clip(grid.origin + pitch * Vector{ 0, 1.0 * row, 1.0 * slice }, 0))
      {
        deepest = std::max(deepest, run->end / pitch);
      }
    }
    return std::min(deepest, last);
  };

  SolidData shadow{ grid, {} };
  shadow.rays[0] = RealRays(size[1], size[2]);
  task.Part(0, 0.4).For(size[2], [&](std::size_t slice) {
    std::uint32_t hint = 0;
    shadow.rays[0].SetSlice(static_cast<int>(slice), [&](int row, auto & runs) {
      const double limit = deepestWanted(row, static_cast<int>(slice));
      const double depth = limit > -Bounds::Far ? depthAt(row, static_cast<double>(slice), limit, hint) : limit;
      if (depth < limit)
      {
        runs.push_back({ depth, last });
      }
    });
  });

  // A block-out keeps the mesh's own sharp edges, which only vertices that lie right on their faces can find. These
  // tolerances are in steps.
  constexpr double forBlockOut = 0.004;
  constexpr double forGuide = 0.05;
  const double     tolerance = wanted.empty() ? forBlockOut : forGuide;

  const int levels = static_cast<int>(std::clamp<double>(std::floor(last) + 1, 0, size[0]));
  for (int axis = 1; axis < 3; ++axis)
  {
    shadow.rays[axis] = RealRays(size[0], size[SliceAxis(axis)]);
    task.Part(0.1 + 0.3 * axis, 0.4 + 0.3 * axis).For(size[SliceAxis(axis)], [&](std::size_t index) {
      const auto    slice = static_cast<int>(index);
      std::uint32_t hint = 0;
      const auto    depthAlong = [&](double position, double limit) {
        return axis == 1 ? depthAt(position, slice, limit, hint) : depthAt(slice, position, limit, hint);
      };
      Profile profile(depthAlong, levels, tolerance);
      Sample  before{ -1, missed };
      for (int node = 0; node <= size[axis]; ++node)
      {
        const auto   ray = axis == 1 ? shadow.rays[0].At(node, slice) : shadow.rays[0].At(slice, node);
        const Sample here{ static_cast<double>(node), ray.empty() ? missed : ray[0].begin };
        profile.Trace(before, here);
        before = here;
      }
      shadow.rays[axis].SetSlice(slice, [&](int level, auto & runs) { profile.GetRuns(level, runs); });
    });
  }
  return shadow;
}

Surface
SurfaceOfShadow(const BallDrop & drop, double radius)
{
  return [&drop, radius](std::vector<Contact> & contacts, double reach) {
    // The direction from the mesh gives the normal. At the mesh itself that is lost in rounding, so a small ball is
    // asked from a point that stands off a little.
    const double  standOff = std::max(reach / 8 - radius, 0.0);
    std::uint32_t hint = 0;
    for (Contact & contact : contacts)
    {
      // The rough normal may point either way: out of a block-out, and into the shadow from a guide. Inside the shadow,
      // the sides of hidden triangles would pass for walls.
      Vector from = contact.point;
      bool   outside = standOff == 0;
      for (const double step : { standOff, -standOff, 4 * standOff })
      {
        if (!outside)
        {
          from = contact.point + step * contact.normal;
          outside = drop(from[1], from[2], from[0], hint) >= from[0] - radius;
        }
      }
      // A zero normal says that this surface is not near the point.
      const Vector gap = outside ? drop.FindGap(from, radius + reach, hint) : Vector{ Bounds::Far };
      const bool   within = gap[0] < Bounds::Far && Norm(gap) >= radius - reach;
      contact =
        within ? Contact{ from - gap + radius * Normalized(gap), Normalized(gap) } : Contact{ contact.point, {} };
    }
  };
}

} // namespace dexel::detail

dexel::Mesh
dexel::BlockOut(const Mesh & mesh, const Vector & direction, double spacing, const Context & context)
{
  using namespace detail;
  RequireValid(mesh);
  if (!std::isnormal(Dot(direction, direction)))
  {
    throw Error(Text("the direction ", direction, " points nowhere; give one such as (0, 0, -1)"));
  }
  if (mesh.triangles.empty())
  {
    throw Error("there is nothing to block out; give a mesh with triangles, or labels that are present");
  }
  const Task     task(context);
  const Frame    frame(direction);
  const Mesh     turned{ frame.Into(mesh.vertices), mesh.triangles, {} };
  const Bounds   bounds = BoundsOf(turned, Grid{}.axes, task.Aside());
  const Grid     grid = LatticeFromZero(bounds, spacing);
  const BallDrop drop(turned, 0, task.Aside());
  SolidData      shadow = CastShadow(drop, bounds.upper[0], {}, grid, task.Part(0, 0.7));
  shadow.surfaces = { SurfaceOfShadow(drop, 0) };
  // Of this box, only the face at the far end is near the solid.
  Convex::Cuboid({ Grown(bounds, 10 * spacing).lower, bounds.upper + Vector{ 0, 10 * spacing, 10 * spacing } })
    .AddFaces(shadow.surfaces);
  Mesh result = frame.ToSurface(std::move(shadow), task.Part(0.7, 1));
  if (result.triangles.empty())
  {
    throw Error("the block-out is empty, as the mesh is flat along or across the direction; give another direction or "
                "a finer spacing");
  }
  return result;
}
