#include "dexelBallDrop.h"

namespace dexel::detail
{
namespace
{
/** Keeps a ball of no size from slipping between two triangles. */
constexpr double LeastRadius = 1e-7;

/** The ends are relative to the ball's line. */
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

/** May give any depth from `limit` on, if the true one lies there. */
double
DropOnFacet(const Vector & a, const Vector & b, const Vector & c, double radius, double limit)
{
  const auto outside = [&](int axis) {
    const double least = std::min(std::min(a[axis], b[axis]), c[axis]);
    return axis == 0 ? std::max(least - limit, 0.0)
                     : std::max(std::max(least, -std::max(std::max(a[axis], b[axis]), c[axis])), 0.0);
  };
  if (const Vector away{ outside(0), outside(1), outside(2) }; Dot(away, away) > radius * radius)
  {
    return limit;
  }
  const Vector normal = Cross(b - a, c - a);
  const double length = Norm(normal);
  if (std::abs(normal[0]) > 1e-9 * length)
  {
    // From the centre to where the ball touches the facet's plane.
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
} // namespace

BallDrop::BallDrop(const Mesh & mesh, double radius)
  : m_Tree(mesh, std::vector<bool>(mesh.triangles.size(), true), radius)
  , m_Radius(std::max(radius, LeastRadius))
{
  m_Facets.reserve(m_Tree.order.size());
  for (const std::uint32_t triangle : m_Tree.order)
  {
    m_Facets.push_back(CornersOf(mesh, mesh.triangles[triangle]));
  }
}

double
BallDrop::operator()(double y, double z, double limit, std::uint32_t & hint) const
{
  if (m_Facets.empty())
  {
    return limit;
  }
  const Vector line{ 0, y, z };
  const Vector at = m_Tree.ToFrame(line);
  // The tree's boxes are rounded to float.
  const double squaredRadius = std::pow(m_Radius * m_Tree.scale + 1e-6, 2);
  double       deepest = 0;

  const auto dropOn = [&](std::uint32_t index) {
    const Facet & facet = m_Facets[index];
    const double  depth = DropOnFacet(facet[0] - line, facet[1] - line, facet[2] - line, m_Radius, limit);
    hint = depth < limit ? index : hint;
    limit = std::min(limit, depth);
    deepest = (limit - m_Tree.origin[0]) * m_Tree.scale;
  };
  const std::uint32_t tried = hint;
  dropOn(tried);

  // The ball can touch only what meets the path that it has travelled so far.
  for (std::uint32_t i = 0; i < m_Tree.CountNodes();)
  {
    const BoxTree::Node & node = m_Tree.nodes[i];
    const double          ahead = node.lower[0] - std::min<double>(deepest, node.lower[0]);
    const double          awayY = at[1] - std::min<double>(std::max<double>(at[1], node.lower[1]), node.upper[1]);
    const double          awayZ = at[2] - std::min<double>(std::max<double>(at[2], node.lower[2]), node.upper[2]);
    if (ahead * ahead + awayY * awayY + awayZ * awayZ > squaredRadius)
    {
      i = node.after;
      continue;
    }
    ++i;
    for (std::uint32_t facet = node.first; facet < m_Tree.nodes[i].first; ++facet)
    {
      if (facet != tried)
      {
        dropOn(facet);
      }
    }
  }
  return limit;
}

} // namespace dexel::detail
