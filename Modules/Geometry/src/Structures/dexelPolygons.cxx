// Closed polygons in a plane. Nesting is by counting crossings, touching edges are found by a sweep along x, and
// simplification is that of Douglas and Peucker (1973).
#include "Structures/dexelPolygons.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dexel::detail::planar
{
namespace
{

constexpr std::size_t EdgesInLeaf = 4;

double
SquaredDistance(const PlanePoint & point, const Edge & edge)
{
  const double alongX = edge.to[0] - edge.from[0];
  const double alongY = edge.to[1] - edge.from[1];
  const double x = point[0] - edge.from[0];
  const double y = point[1] - edge.from[1];
  const double squaredLength = alongX * alongX + alongY * alongY;
  const double share = squaredLength > 0 ? std::clamp((x * alongX + y * alongY) / squaredLength, 0.0, 1.0) : 0;
  return (x - share * alongX) * (x - share * alongX) + (y - share * alongY) * (y - share * alongY);
}

/** The distance is infinite for an empty rectangle. */
double
SquaredDistance(const PlanePoint & point, const Rectangle & box)
{
  const double x = std::max(std::max(box.lower[0] - point[0], point[0] - box.upper[0]), 0.0);
  const double y = std::max(std::max(box.lower[1] - point[1], point[1] - box.upper[1]), 0.0);
  return x * x + y * y;
}

/** Returns the x at which an edge crosses the line at `y`. An end on the line counts as lying below it. */
std::optional<double>
FindCrossing(const PlanePoint & a, const PlanePoint & b, double y)
{
  if ((a[1] > y) == (b[1] > y))
  {
    return std::nullopt;
  }
  return a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]);
}

/** Returns whether two edges have a point in common, given that they overlap along x. */
bool
Touch(const Edge & a, const Edge & b)
{
  if (std::max(a.from[1], a.to[1]) < std::min(b.from[1], b.to[1]) ||
      std::max(b.from[1], b.to[1]) < std::min(a.from[1], a.to[1]))
  {
    return false;
  }
  return Turn(a.from, a.to, b.from) * Turn(a.from, a.to, b.to) <= 0 &&
         Turn(b.from, b.to, a.from) * Turn(b.from, b.to, a.to) <= 0;
}

std::size_t
FindFarthest(const Contour2D & contour, const PlanePoint & from)
{
  const Edge point{ from, from };
  const auto nearer = [&](const PlanePoint & a, const PlanePoint & b) {
    return SquaredDistance(a, point) < SquaredDistance(b, point);
  };
  return std::max_element(contour.begin(), contour.end(), nearer) - contour.begin();
}

/** Joins a hole, which starts at its rightmost point, to the first edge that lies to the right of that point. */
void
JoinToNearestOnRight(const Contour2D & hole, PlaneRegion & pieces)
{
  PlanePoint  mouth{ Infinity, hole[0][1] };
  Contour2D * host = nullptr;
  std::size_t place = 0;
  for (Contour2D & piece : pieces)
  {
    for (std::size_t i = 0, before = piece.size() - 1; i < piece.size(); before = i++)
    {
      const auto crossing = FindCrossing(piece[before], piece[i], mouth[1]);
      if (crossing && *crossing >= hole[0][0] && *crossing < mouth[0])
      {
        mouth[0] = *crossing;
        host = &piece;
        place = i;
      }
    }
  }
  if (host == nullptr)
  {
    // Simplifying can push a hole through a very thin wall. Counted by odd and even, it is still right.
    pieces.push_back(hole);
    return;
  }
  Contour2D detour{ mouth };
  detour.insert(detour.end(), hole.begin(), hole.end());
  detour.push_back(hole[0]);
  detour.push_back(mouth);
  host->insert(host->begin() + static_cast<std::ptrdiff_t>(place), detour.begin(), detour.end());
  host->erase(std::unique(host->begin(), host->end()), host->end());
}

} // namespace

void
Rectangle::Add(const PlanePoint & point)
{
  Add(Rectangle{ point, point });
}

void
Rectangle::Add(const Rectangle & other)
{
  for (std::size_t axis = 0; axis < 2; ++axis)
  {
    lower[axis] = std::min(lower[axis], other.lower[axis]);
    upper[axis] = std::max(upper[axis], other.upper[axis]);
  }
}

void
Rectangle::Add(const PlaneRegion & region)
{
  for (const Contour2D & contour : region)
  {
    for (const PlanePoint & point : contour)
    {
      Add(point);
    }
  }
}

std::vector<Edge>
ListEdges(const PlaneRegion & region)
{
  std::vector<Edge> edges;
  for (const Contour2D & contour : region)
  {
    for (std::size_t i = 0, before = contour.size() - 1; i < contour.size(); before = i++)
    {
      edges.push_back({ contour[before], contour[i] });
    }
  }
  return edges;
}

double
SignedArea(const Contour2D & contour)
{
  double twice = 0;
  for (std::size_t i = 2; i < contour.size(); ++i)
  {
    twice += Turn(contour[0], contour[i - 1], contour[i]);
  }
  return twice / 2;
}

double
Perimeter(const Contour2D & contour)
{
  double length = 0;
  for (std::size_t i = 0, before = contour.size() - 1; i < contour.size(); before = i++)
  {
    const double x = contour[i][0] - contour[before][0];
    const double y = contour[i][1] - contour[before][1];
    length += std::sqrt(x * x + y * y);
  }
  return length;
}

bool
Encloses(const Contour2D & contour, const PlanePoint & point)
{
  bool inside = false;
  for (std::size_t i = 0, before = contour.size() - 1; i < contour.size(); before = i++)
  {
    const auto crossing = FindCrossing(contour[before], contour[i], point[1]);
    if (crossing && *crossing > point[0])
    {
      inside = !inside;
    }
  }
  return inside;
}

bool
Contains(const PlaneRegion & region, const PlanePoint & point)
{
  const auto encloses = [&](const Contour2D & contour) { return Encloses(contour, point); };
  return std::count_if(region.begin(), region.end(), encloses) % 2 != 0;
}

bool
HasTouchingEdges(const PlaneRegion & region)
{
  const std::vector<Edge>  edges = ListEdges(region);
  std::vector<std::size_t> following(edges.size());
  std::iota(following.begin(), following.end(), 1);
  std::size_t first = 0;
  for (const Contour2D & contour : region)
  {
    following[first + contour.size() - 1] = first;
    first += contour.size();
  }

  // The edges are sorted by their left ends, and each is compared with those that start before it ends.
  std::vector<std::pair<double, std::size_t>> starts;
  for (std::size_t i = 0; i < edges.size(); ++i)
  {
    starts.emplace_back(std::min(edges[i].from[0], edges[i].to[0]), i);
  }
  std::sort(starts.begin(), starts.end());
  for (auto one = starts.begin(); one != starts.end(); ++one)
  {
    const std::size_t i = one->second;
    const double      end = std::max(edges[i].from[0], edges[i].to[0]);
    for (auto other = one + 1; other != starts.end() && other->first <= end; ++other)
    {
      const std::size_t j = other->second;
      if (following[i] != j && following[j] != i && Touch(edges[i], edges[j]))
      {
        return true;
      }
    }
  }
  return false;
}

void
OrientByNesting(PlaneRegion & region)
{
  std::vector<Rectangle> bounds(region.size());
  for (std::size_t i = 0; i < region.size(); ++i)
  {
    for (const PlanePoint & point : region[i])
    {
      bounds[i].Add(point);
    }
  }
  for (std::size_t i = 0; i < region.size(); ++i)
  {
    const PlanePoint point = region[i][0];
    bool             isHole = false;
    for (std::size_t j = 0; j < region.size(); ++j)
    {
      if (j != i && SquaredDistance(point, bounds[j]) == 0 && Encloses(region[j], point))
      {
        isHole = !isHole;
      }
    }
    if (isHole != (SignedArea(region[i]) < 0))
    {
      std::reverse(region[i].begin(), region[i].end());
    }
  }
}

Contour2D
Simplify(const Contour2D & contour, double tolerance)
{
  // The contour is opened at a point of its convex hull, which is worth keeping anyway.
  Contour2D  chain(contour.size() + 1);
  const auto start = contour.begin() + static_cast<std::ptrdiff_t>(FindFarthest(contour, contour[0]));
  std::rotate_copy(contour.begin(), start, contour.end(), chain.begin());
  chain.back() = chain.front();

  // Each pending stretch starts where the last finished one ended, so only its end is stacked.
  Contour2D                kept;
  std::vector<std::size_t> ends{ contour.size() };
  for (std::size_t begin = 0; !ends.empty();)
  {
    const Edge  chord{ chain[begin], chain[ends.back()] };
    double      largest = tolerance * tolerance;
    std::size_t farthest = begin;
    for (std::size_t i = begin + 1; i < ends.back(); ++i)
    {
      if (const double squared = SquaredDistance(chain[i], chord); squared > largest)
      {
        largest = squared;
        farthest = i;
      }
    }
    if (farthest != begin)
    {
      ends.push_back(farthest);
      continue;
    }
    kept.push_back(chain[begin]);
    begin = ends.back();
    ends.pop_back();
  }
  return kept;
}

PlaneRegion
CutKeyholes(const PlaneRegion & region)
{
  PlaneRegion pieces;
  PlaneRegion holes;
  for (const Contour2D & contour : region)
  {
    if (SignedArea(contour) >= 0)
    {
      pieces.push_back(contour);
      continue;
    }
    Contour2D & hole = holes.emplace_back(contour);
    std::rotate(hole.begin(), std::max_element(hole.begin(), hole.end()), hole.end());
  }
  // From right to left, so that whatever a keyhole meets has been joined to its piece already.
  std::sort(holes.rbegin(), holes.rend());
  for (const Contour2D & hole : holes)
  {
    JoinToNearestOnRight(hole, pieces);
  }
  return pieces;
}

EdgeTree::EdgeTree(const PlaneRegion & region)
  : m_Edges(ListEdges(region))
{
  while (m_FirstLeaf * EdgesInLeaf < m_Edges.size())
  {
    m_FirstLeaf *= 2;
  }
  m_Nodes.resize(2 * m_FirstLeaf);
  for (std::size_t i = 0; i < m_Edges.size(); ++i)
  {
    Rectangle & leaf = m_Nodes[m_FirstLeaf + i / EdgesInLeaf];
    leaf.Add(m_Edges[i].from);
    leaf.Add(m_Edges[i].to);
  }
  for (std::size_t node = m_Nodes.size() - 1; node > 1; --node)
  {
    m_Nodes[node / 2].Add(m_Nodes[node]);
  }
}

double
EdgeTree::FindDistance(const PlanePoint & point, std::size_t & hint) const
{
  if (m_Edges.empty())
  {
    return Infinity;
  }
  double least = SquaredDistance(point, m_Edges[hint]);

  // The stack holds at most one node for each level of the tree, and one more.
  std::array<std::size_t, std::numeric_limits<std::size_t>::digits + 1> stack;
  std::size_t                                                           depth = 0;
  stack[depth++] = 1;
  while (depth > 0)
  {
    const std::size_t node = stack[--depth];
    if (SquaredDistance(point, m_Nodes[node]) >= least)
    {
      continue;
    }
    if (node < m_FirstLeaf)
    {
      stack[depth++] = 2 * node + 1;
      stack[depth++] = 2 * node;
      continue;
    }
    const std::size_t first = (node - m_FirstLeaf) * EdgesInLeaf;
    for (std::size_t i = first; i < std::min(first + EdgesInLeaf, m_Edges.size()); ++i)
    {
      if (const double squared = SquaredDistance(point, m_Edges[i]); squared < least)
      {
        least = squared;
        hint = i;
      }
    }
  }
  return std::sqrt(least);
}

} // namespace dexel::detail::planar
