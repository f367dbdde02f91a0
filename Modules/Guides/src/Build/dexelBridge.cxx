// Lifts a bridge over the anatomy. Balls of the bar's size are dropped along the insertion at points of its line. The
// bar then follows the convex hull of where they come to rest, which Andrew's monotone chain finds.
#include "Build/dexelBridge.h"

#include "Build/dexelFrame.h"
#include "Search/dexelBallDrop.h"

namespace dexel::detail
{
namespace
{
/** How far a bridge stays beyond an obstacle's own distance, in millimetres, so that it bears on nothing. This also
 * covers what lies between two dropped balls. */
constexpr double Headroom = 0.3;

/** However long a stretch is, no more balls than this are dropped along it. */
constexpr double MostDrops = 1000;

/** Where the ball that was dropped at one step of a stretch came to rest. */
struct RestingBall
{
  int    step;
  Vector centre;
};

/** Appends the corners of the raised way from `from` to `to`. Balls are dropped about `gap` millimetres apart. */
void
AppendStretch(const Vector &                from,
              const Vector &                to,
              double                        gap,
              const std::vector<BallDrop> & drops,
              std::vector<Vector> &         path)
{
  const auto               steps = static_cast<int>(std::clamp(std::ceil(Norm(to - from) / gap), 1.0, MostDrops));
  std::vector<RestingBall> hull;
  for (int step = 0; step <= steps; ++step)
  {
    Vector centre = from + (1.0 * step / steps) * (to - from);
    for (const BallDrop & drop : drops)
    {
      std::uint32_t hint = 0;
      centre[0] = drop(centre[1], centre[2], centre[0], hint);
    }
    // A corner that lies deeper than the straight way past it is no corner of a taut string.
    const auto slopeFrom = [&](const RestingBall & ball) { return (centre[0] - ball.centre[0]) / (step - ball.step); };
    while (hull.size() > 1 && slopeFrom(hull.back()) < slopeFrom(hull[hull.size() - 2]) + 1e-9)
    {
      hull.pop_back();
    }
    hull.push_back({ step, centre });
  }
  for (const RestingBall & corner : hull)
  {
    path.push_back(corner.centre);
  }
}
} // namespace

std::vector<Convex>
LayBridge(const std::vector<Vector> & points, double diameter, const std::vector<Obstacle> & obstacles)
{
  const double          radius = diameter / 2;
  std::vector<BallDrop> drops;
  drops.reserve(obstacles.size());
  for (const auto & [surface, distance] : obstacles)
  {
    drops.emplace_back(surface->mesh, surface->tree, radius + distance + Headroom);
  }

  // The ends stay where they were put, which is in the pads. Between two balls that are sqrt(radius) apart, an obstacle
  // can rise by an eighth of a millimetre, which the headroom covers.
  std::vector<Vector> path{ points.front() };
  for (std::size_t i = 1; i < points.size(); ++i)
  {
    AppendStretch(points[i - 1], points[i], std::sqrt(radius), drops, path);
  }
  path.push_back(points.back());

  std::vector<Convex> shapes{ Convex::Ball(path[0], radius) };
  for (std::size_t i = 1; i < path.size(); ++i)
  {
    if (const Vector way = path[i] - path[i - 1]; Norm(way) > 1e-6)
    {
      shapes.push_back(Convex::Cylinder(path[i] - 0.5 * way, Frame(way).GetAxes(), Norm(way) / 2, radius));
      shapes.push_back(Convex::Ball(path[i], radius));
    }
  }
  return shapes;
}

} // namespace dexel::detail
