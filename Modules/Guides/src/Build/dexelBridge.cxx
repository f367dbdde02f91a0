// Lifts a bridge over the anatomy: balls are dropped along it, and it follows their convex hull (Andrew's chain).
#include "Build/dexelBridge.h"

#include "Build/dexelFrame.h"
#include "Search/dexelBallDrop.h"

namespace dexel::detail
{
namespace
{
/** Beyond the clearance, so that a bridge bears on nothing. It also covers what lies between two balls. */
constexpr double Headroom = 0.3;

/** Appends the way from `from` to `to`. */
void
Stretch(const Vector &                from,
        const Vector &                to,
        double                        step,
        const std::vector<BallDrop> & drops,
        std::vector<Vector> &         path)
{
  const auto steps = static_cast<int>(std::clamp(std::ceil(Norm(to - from) / step), 1.0, 1000.0));
  std::vector<std::pair<int, Vector>> hull;
  for (int i = 0; i <= steps; ++i)
  {
    Vector point = from + (1.0 * i / steps) * (to - from);
    for (const BallDrop & drop : drops)
    {
      std::uint32_t hint = 0;
      point[0] = drop(point[1], point[2], point[0], hint);
    }
    const auto slope = [&](const std::pair<int, Vector> & start) {
      return (point[0] - start.second[0]) / (i - start.first);
    };
    while (hull.size() > 1 && slope(hull.back()) < slope(hull[hull.size() - 2]) + 1e-9)
    {
      hull.pop_back();
    }
    hull.emplace_back(i, point);
  }
  for (const auto & corner : hull)
  {
    path.push_back(corner.second);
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

  // The ends stay where they were put, which is in the pads.
  std::vector<Vector> path{ points.front() };
  for (std::size_t i = 1; i < points.size(); ++i)
  {
    Stretch(points[i - 1], points[i], std::sqrt(radius), drops, path);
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
