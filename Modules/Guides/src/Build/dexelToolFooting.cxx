// Marches in small steps along lines that are parallel to a tool, and tests at each step whether it is in the guide.
#include "Build/dexelToolFooting.h"

#include "Build/dexelCarving.h"

namespace dexel::detail
{
namespace
{
/** The millimetres between lines. */
constexpr double LineGap = 0.5;

/** How far a wall reaches into the base that it stands on, in millimetres. */
constexpr double FootDepth = 1;

/** Returns the span of depths over which a line along the channel can be on the lattice. */
RealRun
DepthsOnLattice(const Channel & channel, const Grid & grid)
{
  const auto extent = [&](int axis) { return static_cast<double>(grid.box.size[axis]) * grid.spacing[0]; };
  RealRun    depths{ Bounds::Far, -Bounds::Far };
  for (const Vector & corner : Corners({ grid.origin, grid.origin + Vector{ extent(0), extent(1), extent(2) } }))
  {
    const double depth = Dot(corner - channel.entry, channel.axes[0]);
    depths = { std::min(depths.begin, depth), std::max(depths.end, depth) };
  }
  return depths;
}

/** Returns the feet of a tool's walls: for each line along them that meets the base, a point a little way into it. */
std::vector<Vector>
FindFeet(const Tool & tool, const Site & site)
{
  const double        step = 2 * site.base.grid.spacing[0];
  const double        limit = site.LimitOfWalls(tool);
  std::vector<Vector> feet;
  for (const Vector & start : tool.channel.Cover(tool.GetMargin(), LineGap))
  {
    for (int i = 0; i * step <= tool.height + limit; ++i)
    {
      const double depth = i * step - tool.height;
      const Vector point = start + depth * tool.channel.axes[0];
      const bool   forbidden = Holds(site.forbidden, point);
      if (!forbidden && (Holds(site.base, point) || Holds(site.added, point)))
      {
        feet.push_back(start + std::min(depth + FootDepth, limit) * tool.channel.axes[0]);
        break;
      }
      // Past the entry, a line that has gone into the anatomy will meet only the far side of the guide.
      if (forbidden && depth > 0)
      {
        break;
      }
    }
  }
  return feet;
}
} // namespace

std::optional<Trimmed>
StandOnBase(const Tool & tool, const Site & site)
{
  const std::vector<Vector> feet = FindFeet(tool, site);
  if (feet.empty())
  {
    return std::nullopt;
  }
  const Channel & channel = tool.channel;
  const auto      reachOfFeet = [&](const Vector & way) {
    double reach = 0;
    for (const Vector & foot : feet)
    {
      reach = std::max(reach, Dot(foot - channel.entry, way));
    }
    return reach;
  };
  const double bottom = reachOfFeet(channel.axes[0]);
  Trimmed      walls{ tool.GetBody(bottom) };

  // The walls are trimmed by planes round the convex hull of the feet and of the walls at the entry. An end that
  // overhangs the base then gets a gusset, and no leg that reaches down beside the bone. The planes face in a ring of
  // directions at each of several tilts from the tool's axis, and those that would cut little are left out.
  const Convex  atEntry = channel.Between(-1, 0, tool.GetMargin());
  constexpr int sides = 12;
  constexpr int tilts = 6;
  for (int i = sides; i < sides * tilts && bottom > 0; ++i)
  {
    const int    ring = i / sides;
    const double tilt = ring * Pi / 2 / tilts;
    const Vector outward =
      std::cos(2 * Pi * i / sides) * channel.axes[1] + std::sin(2 * Pi * i / sides) * channel.axes[2];
    const Vector normal = std::cos(tilt) * channel.axes[0] + std::sin(tilt) * outward;
    const double ofWalls = Dot(atEntry.FindNearest(channel.entry + Endless * normal) - channel.entry, normal);
    const double reach = std::max(ofWalls, reachOfFeet(normal));
    if (reach + LineGap < ofWalls + bottom * std::cos(tilt))
    {
      walls.planes.push_back({ normal, Dot(channel.entry, normal) + reach });
    }
  }
  return walls;
}

double
FindExit(const Channel & channel, const SolidData & guide, const Site & site)
{
  // A gap of under this many millimetres is no exit.
  constexpr double leeway = 2;
  const double     step = guide.grid.spacing[0];
  const RealRun    depths = DepthsOnLattice(channel, guide.grid);
  const double     first = std::max(-leeway, depths.begin);
  double           exit = 0;
  for (const Vector & start : channel.Cover(0, LineGap))
  {
    // This is the last depth at which the line was in the guide or, if it has missed that, where it met the anatomy.
    std::optional<double> last;
    for (int i = 0; first + i * step < (last ? *last + leeway : depths.end); ++i)
    {
      const double depth = first + i * step;
      const Vector point = start + depth * channel.axes[0];
      if (Holds(guide, point) || (Holds(site.added, point) && !Holds(site.forbidden, point)))
      {
        last = depth;
      }
      else if (!last && Holds(site.forbidden, point))
      {
        last = std::max(depth, 0.0);
      }
    }
    exit = std::max(exit, last.value_or(0));
  }
  return exit + leeway / 2;
}

} // namespace dexel::detail
