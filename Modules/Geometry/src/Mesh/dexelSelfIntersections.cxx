// Self-intersections: a BVH gives the pairs of triangles whose boxes overlap, and the separating axis theorem decides.
#include "Mesh/dexelSelfIntersections.h"

#include "Mesh/dexelTopology.h"

namespace dexel::detail
{
namespace
{

/** Returns whether some axis has more than `margin` between two triangles, either of which may be a segment. Any
 * such axis is a proof, however it was rounded, so triangles in one plane need no exact arithmetic. */
bool
AreApart(const Facet & s, const Facet & t, double margin)
{
  const std::array<Vector, 6> edges{ s[1] - s[0], s[2] - s[1], s[0] - s[2], t[1] - t[0], t[2] - t[1], t[0] - t[2] };
  const Vector                between = t[0] - s[0];
  const auto                  separates = [&](const Vector & axis) {
    const double s1 = Dot(edges[0], axis);
    const double s2 = -Dot(edges[2], axis);
    const double t1 = Dot(edges[3], axis);
    const double t2 = -Dot(edges[5], axis);
    const double shift = Dot(between, axis);
    const double gap = std::max(shift + std::min(std::min(t1, t2), 0.0) - std::max(std::max(s1, s2), 0.0),
                                std::min(std::min(s1, s2), 0.0) - std::max(std::max(t1, t2), 0.0) - shift);
    return gap * std::abs(gap) > margin * margin * Dot(axis, axis);
  };

  // The likeliest axes come first: the line between the centres, and the two normals.
  const std::array<Vector, 2> normals{ Cross(edges[0], edges[1]), Cross(edges[3], edges[4]) };
  if (separates(between + (1.0 / 3) * (edges[3] - edges[5] - edges[0] + edges[2])) || separates(normals[0]) ||
      separates(normals[1]))
  {
    return true;
  }

  // Each normal crossed with each edge separates triangles that lie in one plane.
  for (int i = 0; i < 12; ++i)
  {
    if (separates(Cross(normals[(i / 3 + i / 6) % 2], edges[i % 6])))
    {
      return true;
    }
  }
  for (int i = 0; i < 9; ++i)
  {
    if (separates(Cross(edges[i / 3], edges[3 + i % 3])))
    {
      return true;
    }
  }
  return std::any_of(edges.begin(), edges.end(), separates);
}

/** Returns whether the triangles a, b, c and a, b, d are folded flat on each other. */
bool
AreFolded(const Vector & a, const Vector & b, const Vector & c, const Vector & d, double margin)
{
  const Vector first = Cross(b - a, c - a);
  const Vector second = Cross(b - a, d - a);
  return Dot(first, second) > 0 && std::abs(Dot(first, d - a)) <= margin * std::max(Norm(first), Norm(second));
}

/** Returns whether two triangles meet other than at the corners and the edge that they share. */
bool
Meet(const Mesh & mesh, Triangle s, Triangle t, double margin)
{
  int        shared = 0;
  const auto isShared = [&](int i) -> int { return (s[i] == t[0]) | (s[i] == t[1]) | (s[i] == t[2]); };
  const bool joined = (isShared(0) | isShared(1) | isShared(2)) != 0;

  // The shared corners move to the front of both triangles.
  for (int i = 0; joined && i < 3; ++i)
  {
    if (const auto same = std::find(t.begin(), t.end(), s[i]); same != t.end())
    {
      std::swap(*same, t[shared]);
      std::swap(s[i], s[shared++]);
    }
  }
  const Facet p = CornersOf(mesh, s);
  const Facet q = CornersOf(mesh, t);
  switch (shared)
  {
    case 0:
      return !AreApart(p, q, margin);
    case 1:
      // What they have in common would reach the edge of one that faces the shared corner.
      return !AreApart(p, { q[1], q[2], q[2] }, margin) || !AreApart(q, { p[1], p[2], p[2] }, margin);
    case 2:
      return AreFolded(p[0], p[1], p[2], q[2], margin);
    default:
      return true;
  }
}

/** What the triangles around one vertex add up to. */
struct Star
{
  Vector normal{};

  /** A hash of the neighbours, which is 0 if each both begins one triangle and ends another. */
  std::uint64_t unmatched = 0;

  /** How often the triangles go round the vertex. One that faces away from the normal counts twice. */
  std::uint32_t laps = 0;
};

/** Does the work of FindUnfolded for the vertices from `first` up to `last`. */
void
MarkUnfolded(const Mesh &                mesh,
             double                      margin,
             std::size_t                 first,
             std::size_t                 last,
             std::vector<std::uint8_t> & unfolded)
{
  const auto        isOwn = [&](std::uint32_t vertex) { return vertex - first < last - first; };
  std::vector<Star> stars;
  ReserveLarge(stars, last - first).resize(last - first);
  std::vector<Triangle> triangles;
  for (const Triangle & t : mesh.triangles)
  {
    if (isOwn(t[0]) || isOwn(t[1]) || isOwn(t[2]))
    {
      triangles.push_back(t);
      const Vector area = AreaVector(CornersOf(mesh, t));
      for (const std::uint32_t vertex : t)
      {
        if (isOwn(vertex))
        {
          stars[vertex - first].normal = stars[vertex - first].normal + area;
        }
      }
    }
  }
  for (const Triangle & t : triangles)
  {
    const Facet  corners = CornersOf(mesh, t);
    const Vector area = AreaVector(corners);
    const Facet  edges{ corners[1] - corners[0], corners[2] - corners[1], corners[0] - corners[2] };
    const double least = margin * margin * (Dot(edges[0], edges[0]) + Dot(edges[1], edges[1]));
    for (int i = 0; i < 3; ++i)
    {
      if (!isOwn(t[i]))
      {
        continue;
      }

      // A lap is counted in the triangle that passes one fixed direction at right angles to the normal.
      Star &         star = stars[t[i] - first];
      const Vector & n = star.normal;
      const Vector   across = std::abs(n[0]) > std::abs(n[2]) ? Vector{ n[1], -n[0], 0 } : Vector{ 0, n[2], -n[1] };
      const double   facing = Dot(area, n);
      const bool     facesUp = facing * std::abs(facing) > least * Dot(n, n);
      star.laps += facesUp ? (Dot(edges[i], across) < 0) & (Dot(edges[(i + 2) % 3], across) <= 0) : 2;
      star.unmatched += MixBits(t[(i + 1) % 3]) - MixBits(t[(i + 2) % 3]);
    }
  }
  for (std::size_t i = 0; i < stars.size(); ++i)
  {
    unfolded[first + i] = stars[i].laps == 1 && stars[i].unmatched == 0;
  }
}

/** Returns, for each vertex, whether its triangles go round it exactly once as seen along its normal. No two of them
 * meet then, which settles most of the pairs whose boxes overlap. */
std::vector<std::uint8_t>
FindUnfolded(const Mesh & mesh, double margin, const Task & task)
{
  // Each range of vertices reads all the triangles, so there is only one range for each thread.
  std::vector<std::uint8_t> unfolded(mesh.vertices.size());
  task.ForRanges(unfolded.size(),
                 std::max(ItemsInChunk, unfolded.size() / task.GetThreads() + 1),
                 [&](std::size_t first, std::size_t last) { MarkUnfolded(mesh, margin, first, last, unfolded); });
  return unfolded;
}

} // namespace

double
RoundingMargin(const Mesh & mesh, double epsilon)
{
  // A mesh very far off for its size was never meant for floats, and all of it would be within their rounding.
  constexpr double farthest = 1000;
  const Bounds     bounds = BoundsAround(mesh.vertices);
  double           reach = 0;
  for (int axis = 0; axis < 3 && !IsEmpty(bounds); ++axis)
  {
    reach = std::max({ reach, -bounds.lower[axis], bounds.upper[axis] });
  }
  return 2 * epsilon * std::min(reach, farthest * Norm(bounds.upper - bounds.lower));
}

SelfIntersections::SelfIntersections(const Mesh & mesh, double margin, const Task & task)
  : m_Mesh(mesh)
  , m_Margin(margin)
{
  m_Tree.emplace(mesh, 0, task.Part(0, 0.4));
  m_Unfolded = FindUnfolded(mesh, m_Margin, task.Part(0.4, 0.7));
  ResizeLarge(m_Boxes, m_Tree->nodes.size(), task.Aside());
  ForItems(m_Boxes.size(), task.Aside(), [&](std::size_t i) {
    m_Boxes[i] = Pack(m_Tree->nodes[i].lower, m_Tree->nodes[i].upper);
  });
  ResizeLarge(m_Items, mesh.triangles.size(), task.Aside());
  task.Part(0.7, 1).ForRanges(m_Items.size(), 1 << 13, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
    {
      const Triangle & t = mesh.triangles[m_Tree->order[i]];
      m_Items[i] = { BoxAround(CornersOf(mesh, t)), t };
    }
  });
}

template <typename TPoint>
SelfIntersections::PackedBox
SelfIntersections::Pack(const TPoint & lower, const TPoint & upper) const
{
  constexpr double steps = (1 << 20) - 1;
  const double     room = m_Margin * m_Tree->scale + 2 * std::numeric_limits<float>::epsilon();
  const auto       pack = [&](const TPoint & point, double shift) {
    const auto along = [&](int axis) {
      return static_cast<std::int64_t>(std::min(std::max((point[axis] + shift) * steps, 0.0), steps));
    };
    return static_cast<std::uint64_t>(along(0) | along(1) << 21 | along(2) << 42);
  };
  return { pack(lower, -room), pack(upper, room) };
}

SelfIntersections::PackedBox
SelfIntersections::BoxAround(const Facet & corners) const
{
  Bounds bounds{ corners[0], corners[0] };
  bounds.Add(corners[1]);
  bounds.Add(corners[2]);
  return Pack(m_Tree->ToFrame(bounds.lower), m_Tree->ToFrame(bounds.upper));
}

template <typename TVisit>
void
SelfIntersections::ForLeaves(const PackedBox & box, std::uint32_t start, const TVisit & visit) const
{
  const auto & nodes = m_Tree->nodes;
  for (std::uint32_t node = start, end = m_Tree->CountNodes(); node < end;)
  {
    const bool hit = box.Overlaps(m_Boxes[node]);
    if (hit && m_Tree->IsLeaf(node))
    {
      visit(nodes[node].first, nodes[node + 1].first);
    }
    node = hit ? node + 1 : nodes[node].after;
  }
}

void
SelfIntersections::SearchFrom(std::uint32_t                leaf,
                              const Filter &               filter,
                              const Visit &                visit,
                              std::vector<std::uint32_t> & others) const
{
  // The lists here are filtered with no branch: each item is written, and the count goes up only if it is wanted.
  // The first list has the triangles that overlap the leaf's box. It begins with the leaf's own.
  const PackedBox all = m_Boxes[leaf];
  std::size_t     count = 0;
  ForLeaves(all, leaf, [&](std::uint32_t from, std::uint32_t to) {
    others.resize(std::max(others.size(), 2 * (count + to - from)));
    for (; from < to; ++from)
    {
      others[count] = from;
      count += all.Overlaps(m_Items[from].box);
    }
  });

  const std::vector<std::uint32_t> & order = m_Tree->order;
  std::uint32_t * const              close = others.data() + count;
  const Item * const                 items = m_Items.data();
  for (std::uint32_t i = m_Tree->nodes[leaf].first, later = 1; i < m_Tree->nodes[leaf + 1].first; ++i, ++later)
  {
    const Item  item = items[i];
    std::size_t found = 0;
    for (std::size_t k = later; k < count; ++k)
    {
      const std::uint32_t other = others[k];
      close[found] = other;
      found += item.box.Overlaps(items[other].box);
    }

    // Triangles that share an unfolded vertex cannot meet.
    const auto ifUnfolded = [&](int corner) {
      return m_Unfolded[item.triangle[corner]] != 0 ? item.triangle[corner] : NoIndex;
    };
    const auto isSafe = [a = ifUnfolded(0), b = ifUnfolded(1), c = ifUnfolded(2)](std::uint32_t v) -> int {
      return (v == a) | (v == b) | (v == c);
    };
    std::size_t doubtful = 0;
    for (std::size_t k = 0; k < found; ++k)
    {
      const Triangle other = items[close[k]].triangle;
      close[doubtful] = close[k];
      doubtful += 1 ^ (isSafe(other[0]) | isSafe(other[1]) | isSafe(other[2]));
    }
    for (std::size_t k = 0; k < doubtful; ++k)
    {
      if (filter(order[i], order[close[k]]) && Meet(m_Mesh, item.triangle, items[close[k]].triangle, m_Margin))
      {
        visit(order[i], order[close[k]]);
      }
    }
  }
}

void
SelfIntersections::ForEach(const Filter & filter, const Visit & visit, const Task & task) const
{
  task.ForRanges(m_Tree->CountNodes(), 1 << 10, [&](std::size_t first, std::size_t last) {
    std::vector<std::uint32_t> others;
    for (auto node = static_cast<std::uint32_t>(first); node < last; ++node)
    {
      if (m_Tree->IsLeaf(node))
      {
        SearchFrom(node, filter, visit, others);
      }
    }
  });
}

void
SelfIntersections::FindAround(const Facet & corners, std::vector<std::uint32_t> & triangles) const
{
  ForLeaves(BoxAround(corners), 0, [&](std::uint32_t first, std::uint32_t last) {
    triangles.insert(triangles.end(), m_Tree->order.begin() + first, m_Tree->order.begin() + last);
  });
}

} // namespace dexel::detail
