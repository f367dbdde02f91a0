// Drops a ball on each triangle's face and edges in closed form, and walks the BVH for the triangles near its path.
#include "Search/dexelBallDrop.h"

#include <optional>

namespace dexel::detail
{
namespace
{
/** Keeps a ball of no size from slipping between two triangles. */
constexpr double LeastRadius = 1e-7;

/** Returns the depth at which the ball touches an edge, or infinity if it misses. Here and below, corners are given
 * relative to the ball's line. */
double
DropOnEdge(const Vector & a, const Vector & b, double radius)
{
  const Vector edge = b - a;
  const double across = edge[1] * edge[1] + edge[2] * edge[2];
  const double side = a[1] * edge[2] - a[2] * edge[1];
  if (side * side >= radius * radius * across)
  {
    return Bounds::Far;
  }
  // The plane through the edge and axis 0 cuts the ball in a disc, which touches the edge's line at fraction `at`.
  const double disc = radius * radius - side * side / across;
  const double nearest = -(a[1] * edge[1] + a[2] * edge[2]) / across;
  const double at = std::clamp(nearest - edge[0] * std::sqrt(disc / (across * Dot(edge, edge))), 0.0, 1.0);
  const double rise = disc - (at - nearest) * (at - nearest) * across;
  return rise >= 0 || (at > 0 && at < 1) ? a[0] + at * edge[0] - std::sqrt(std::max(rise, 0.0)) : Bounds::Far;
}

/** Returns whether a triangle's box comes within the radius of the ball's line before the depth `limit`. */
inline bool
MayTouch(const Vector & a, const Vector & b, const Vector & c, double radius, double limit)
{
  const auto outside = [&](int axis) {
    const double least = std::min(std::min(a[axis], b[axis]), c[axis]);
    return axis == 0 ? std::max(least - limit, 0.0)
                     : std::max(std::max(least, -std::max(std::max(a[axis], b[axis]), c[axis])), 0.0);
  };
  const Vector away{ outside(0), outside(1), outside(2) };
  return Dot(away, away) <= radius * radius;
}

/** Returns the depth at which the ball touches a triangle. If that is `limit` or more, the result is any such depth. */
double
DropOnFacet(const Vector & a, const Vector & b, const Vector & c, double radius, double limit)
{
  if (!MayTouch(a, b, c, radius, limit))
  {
    return limit;
  }
  const Vector normal = Cross(b - a, c - a);
  const double length = Norm(normal);
  if (std::abs(normal[0]) > 1e-9 * length)
  {
    // This leads from the centre to where the ball touches the facet's plane.
    const Vector touch = std::copysign(radius / length, normal[0]) * normal;
    const double depth = Dot(normal, a - touch) / normal[0];
    const auto   within = [&](const Vector & from, const Vector & to) {
      return ((from[1] - touch[1]) * (to[2] - touch[2]) - (from[2] - touch[2]) * (to[1] - touch[1])) * normal[0] >= 0;
    };
    if (depth >= limit || (within(a, b) && within(b, c) && within(c, a)))
    {
      return depth;
    }
  }
  return std::min({ DropOnEdge(a, b, radius), DropOnEdge(b, c, radius), DropOnEdge(c, a, radius) });
}

/** Returns the shortest vector to `point` from a triangle's shadow, or nullopt unless it is shorter than `limit`. It
 * starts on the triangle itself, or goes sideways from under one of its edges. */
std::optional<Vector>
GapToSweptFacet(const Vector & point, const Facet & facet, double limit)
{
  if (!MayTouch(facet[0] - point, facet[1] - point, facet[2] - point, limit, 0))
  {
    return {};
  }

  // The whole shadow lies behind the triangle's plane, so a point far in front of that is far from the shadow.
  const Vector normal = AreaVector(facet);
  if (const double height = Dot(normal, point - facet[0]);
      height * normal[0] <= 0 && height * height > limit * limit * Dot(normal, normal))
  {
    return {};
  }

  // A point that lies well beyond the triangle can be near only to the sides of its shadow.
  const bool isBeyond = std::max({ facet[0][0], facet[1][0], facet[2][0] }) < point[0] - limit;
  Vector     gap = isBeyond ? Vector{ limit, 0, 0 } : point - NearestOnTriangle(point, facet);
  for (int i = 0; i < 3; ++i)
  {
    const Vector from = facet[i] - point;
    const Vector side = facet[(i + 1) % 3] - facet[i];
    const double across = side[1] * side[1] + side[2] * side[2];
    const double share = across > 0 ? std::clamp(-(from[1] * side[1] + from[2] * side[2]) / across, 0.0, 1.0) : 0;
    const Vector on = from + share * side;
    if (const Vector sideways{ 0, -on[1], -on[2] }; on[0] <= 0 && Dot(sideways, sideways) < Dot(gap, gap))
    {
      gap = sideways;
    }
  }
  return Dot(gap, gap) < limit * limit ? std::optional(gap) : std::nullopt;
}

} // namespace

BallDrop::BallDrop(const Mesh & mesh, double radius, const Task & task)
  : BallDrop(mesh, std::make_shared<const Bvh>(mesh, radius, task.Aside()), radius, task)
{}

BallDrop::BallDrop(const Mesh & mesh, std::shared_ptr<const Bvh> tree, double radius, const Task & task)
  : m_Tree(std::move(tree))
  , m_Radius(std::max(radius, LeastRadius))
{
  const std::vector<std::uint32_t> & order = m_Tree->order;
  ResizeLarge(m_Facets, order.size(), task.Aside());
  ForItems(order.size(), task, [&](std::size_t i) { m_Facets[i] = CornersOf(mesh, mesh.triangles[order[i]]); });
}

template <typename TVisit>
void
BallDrop::ForFacetsNear(const Path & path, std::uint32_t & hint, const TVisit & visit) const
{
  if (m_Facets.empty())
  {
    return;
  }
  const std::uint32_t tried = hint;
  visit(m_Facets[tried]);

  Vector     at{};
  double     squaredRadius = 0;
  const auto follow = [&] {
    at = m_Tree->ToFrame(path.end);
    // The tree's boxes are rounded to float.
    squaredRadius = std::pow(path.radius * m_Tree->scale + 1e-6, 2);
  };
  follow();
  for (std::uint32_t i = 0; i < m_Tree->CountNodes() && path.radius >= 0;)
  {
    const Bvh::Node & node = m_Tree->nodes[i];
    const double      ahead = node.lower[0] - std::min<double>(at[0], node.lower[0]);
    const double      awayY = at[1] - std::min<double>(std::max<double>(at[1], node.lower[1]), node.upper[1]);
    const double      awayZ = at[2] - std::min<double>(std::max<double>(at[2], node.lower[2]), node.upper[2]);
    if (ahead * ahead + awayY * awayY + awayZ * awayZ > squaredRadius)
    {
      i = node.after;
      continue;
    }
    ++i;
    for (std::uint32_t facet = node.first; facet < m_Tree->nodes[i].first; ++facet)
    {
      if (facet != tried && visit(m_Facets[facet]))
      {
        hint = facet;
        follow();
      }
    }
  }
}

double
BallDrop::operator()(double y, double z, double limit, std::uint32_t & hint) const
{
  const Vector line{ 0, y, z };
  Path         path{ { limit, y, z }, m_Radius };
  ForFacetsNear(path, hint, [&](const Facet & facet) {
    const double before = path.end[0];
    path.end[0] = std::min(before, DropOnFacet(facet[0] - line, facet[1] - line, facet[2] - line, m_Radius, before));
    return path.end[0] < before;
  });
  return path.end[0];
}

Vector
BallDrop::FindGap(const Vector & point, double limit, std::uint32_t & hint) const
{
  Vector shortest{ Bounds::Far };
  Path   path{ point, limit };
  ForFacetsNear(path, hint, [&](const Facet & facet) {
    const std::optional<Vector> gap = GapToSweptFacet(point, facet, path.radius);
    if (gap)
    {
      shortest = *gap;
      path.radius = Norm(shortest);
    }
    return gap.has_value();
  });
  return shortest;
}

bool
BallDrop::IsWithin(const Vector & point, double limit, std::uint32_t & hint) const
{
  Path path{ point, limit };
  ForFacetsNear(path, hint, [&](const Facet & facet) {
    const bool found = path.radius >= 0 && GapToSweptFacet(point, facet, limit);
    if (found)
    {
      path.radius = -1;
    }
    return found;
  });
  return path.radius < 0;
}

} // namespace dexel::detail
