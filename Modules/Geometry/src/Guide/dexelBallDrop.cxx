#include "dexelBallDrop.h"

namespace dexel::detail
{
namespace
{
/** Keeps a ball of no size from slipping between two triangles. */
constexpr double LeastRadius = 1e-7;

constexpr std::uint32_t FacetsInLeaf = 4;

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
  : m_Radius(std::max(radius, LeastRadius))
{
  struct Item
  {
    std::array<float, 3> centre;
    std::uint32_t        triangle;
  };
  const auto facetOf = [&](std::uint32_t index) {
    const Triangle & triangle = mesh.triangles[index];
    return Facet{ mesh.vertices[triangle[0]], mesh.vertices[triangle[1]], mesh.vertices[triangle[2]] };
  };
  std::vector<Item> items(mesh.triangles.size());
  for (std::uint32_t i = 0; i < items.size(); ++i)
  {
    const Facet facet = facetOf(i);
    for (int axis = 0; axis < 3; ++axis)
    {
      items[i].centre[axis] =
        static_cast<float>(std::clamp(facet[0][axis] + facet[1][axis] + facet[2][axis], -1e30, 1e30));
    }
    items[i].triangle = i;
  }

  m_Nodes.push_back({ {}, 0, static_cast<std::uint32_t>(items.size()) });
  for (std::size_t index = 0; index < m_Nodes.size(); ++index)
  {
    const Node node = m_Nodes[index];
    if (node.count <= FacetsInLeaf)
    {
      continue;
    }
    const auto first = items.begin() + node.first;
    Bounds     spread;
    std::for_each(first, first + node.count, [&](const Item & item) {
      spread.Add({ item.centre[0], item.centre[1], item.centre[2] });
    });
    const Vector        size = spread.upper - spread.lower;
    const auto          axis = std::max_element(size.begin(), size.end()) - size.begin();
    const std::uint32_t half = node.count / 2;
    std::nth_element(first, first + half, first + node.count, [axis](const Item & a, const Item & b) {
      return a.centre[axis] < b.centre[axis];
    });
    m_Nodes[index] = { {}, static_cast<std::uint32_t>(m_Nodes.size()), 0 };
    m_Nodes.push_back({ {}, node.first, half });
    m_Nodes.push_back({ {}, node.first + half, node.count - half });
  }

  m_Facets.reserve(items.size());
  for (const Item & item : items)
  {
    m_Facets.push_back(facetOf(item.triangle));
  }
  for (auto node = m_Nodes.rbegin(); node != m_Nodes.rend() && !items.empty(); ++node)
  {
    for (std::uint32_t i = 0; i < 3 * node->count; ++i)
    {
      node->bounds.Add(m_Facets[node->first + i / 3][i % 3]);
    }
    for (std::uint32_t child = 0; child < 2 && node->count == 0; ++child)
    {
      node->bounds.Add(m_Nodes[node->first + child].bounds.lower);
      node->bounds.Add(m_Nodes[node->first + child].bounds.upper);
    }
  }
}

double
BallDrop::operator()(double y, double z, double limit) const
{
  struct Visit
  {
    const Node * node;
    double       depth;
  };
  const auto toVisit = [&](const Node & node) {
    const double awayY = std::max(std::max(node.bounds.lower[1] - y, y - node.bounds.upper[1]), 0.0);
    const double awayZ = std::max(std::max(node.bounds.lower[2] - z, z - node.bounds.upper[2]), 0.0);
    const double rise = m_Radius * m_Radius - awayY * awayY - awayZ * awayZ;
    return Visit{ &node, rise < 0 ? Bounds::Far : node.bounds.lower[0] - std::sqrt(rise) };
  };

  // Halving 2^32 facets leaves at most one sibling waiting on each of 32 levels.
  std::array<Visit, 34> waiting;
  std::size_t           count = 0;
  waiting[count++] = toVisit(m_Nodes[0]);
  const Vector line{ 0, y, z };
  while (count > 0)
  {
    Visit visit = waiting[--count];
    while (visit.depth < limit && visit.node->count == 0)
    {
      const Visit left = toVisit(m_Nodes[visit.node->first]);
      const Visit right = toVisit(m_Nodes[visit.node->first + 1]);
      visit = left.depth < right.depth ? left : right;
      waiting[count] = left.depth < right.depth ? right : left;
      count += waiting[count].depth < limit;
    }
    for (std::uint32_t i = 0; i < visit.node->count && visit.depth < limit; ++i)
    {
      const Facet & facet = m_Facets[visit.node->first + i];
      limit = std::min(limit, DropOnFacet(facet[0] - line, facet[1] - line, facet[2] - line, m_Radius, limit));
    }
  }
  return limit;
}

} // namespace dexel::detail
