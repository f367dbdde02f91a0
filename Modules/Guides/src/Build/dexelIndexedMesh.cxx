// Follows lines through a tree of boxes, with the slab test for the boxes and Moller and Trumbore's for the triangles.
#include "Build/dexelIndexedMesh.h"

namespace dexel::detail
{
namespace
{
/** Hits that lie this many millimetres apart, or less, are one hit on an edge that triangles share. */
constexpr double SameHit = 1e-7;

/** Returns how far along a line it meets a triangle, or infinity if it misses. u and v are the hit's barycentric
 * coordinates. Their slack keeps a line from slipping between two triangles. */
double
MeetTriangle(const Vector & origin, const Vector & direction, const Facet & corners)
{
  constexpr double slack = 1e-9;
  const Vector     first = corners[1] - corners[0];
  const Vector     second = corners[2] - corners[0];
  const Vector     from = origin - corners[0];
  const Vector     across = Cross(direction, second);
  const double     inverse = 1 / Dot(first, across);
  const double     u = Dot(from, across) * inverse;
  if (!(u >= -slack && u <= 1 + slack))
  {
    return Bounds::Far;
  }
  const Vector turned = Cross(from, first);
  const double v = Dot(direction, turned) * inverse;
  return v >= -slack && u + v <= 1 + slack ? Dot(second, turned) * inverse : Bounds::Far;
}

/** Calls found(hit) for the hits from `from` to `to`, in no order. `found` may lower `to`, which ends the
 * search sooner. */
template <typename TFound>
void
Follow(const IndexedMesh & mesh,
       const Vector &      origin,
       const Vector &      direction,
       double              from,
       const double &      to,
       const TFound &      found)
{
  // A line along a face gets a huge slope in place of an infinite one, which times zero would be no number.
  Vector inverse{};
  std::transform(
    direction.begin(), direction.end(), inverse.begin(), [](double x) { return std::abs(x) > 1e-30 ? 1 / x : 1e30; });
  mesh.Search(
    [&](const Bounds & box) {
      double first = from;
      double last = to;
      for (int axis = 0; axis < 3; ++axis)
      {
        const double a = (box.lower[axis] - origin[axis]) * inverse[axis];
        const double b = (box.upper[axis] - origin[axis]) * inverse[axis];
        first = std::max(first, std::min(a, b));
        last = std::min(last, std::max(a, b));
      }
      return first <= last;
    },
    [&](const Facet & corners) {
      if (const double at = MeetTriangle(origin, direction, corners); at >= from && at < to)
      {
        found(Hit{ at, Normalized(AreaVector(corners)) });
      }
    });
}
} // namespace

IndexedMesh::IndexedMesh(Mesh triangles, const Task & task)
  : mesh(std::move(triangles))
  , tree(std::make_shared<const Bvh>(mesh, 0.0, task))
{}

std::optional<Hit>
IndexedMesh::FindHit(const Vector & origin, const Vector & direction, double from, double to) const
{
  std::optional<Hit> first;
  Follow(*this, origin, direction, from, to, [&](const Hit & hit) {
    first = hit;
    to = hit.at;
  });
  return first;
}

std::vector<Hit>
IndexedMesh::FindHits(const Vector & origin, const Vector & direction, double from, double to) const
{
  std::vector<Hit> hits;
  Follow(*this, origin, direction, from, to, [&](const Hit & hit) { hits.push_back(hit); });
  std::sort(hits.begin(), hits.end(), [](const Hit & a, const Hit & b) { return a.at < b.at; });
  return hits;
}

std::optional<Vector>
IndexedMesh::FindNearest(const Vector & point, double limit) const
{
  std::optional<Vector> nearest;
  Search(
    [&](const Bounds & box) {
      Vector away{};
      for (int axis = 0; axis < 3; ++axis)
      {
        away[axis] = std::max({ box.lower[axis] - point[axis], point[axis] - box.upper[axis], 0.0 });
      }
      return Dot(away, away) <= limit * limit;
    },
    [&](const Facet & corners) {
      if (const Vector on = NearestOnTriangle(point, corners); Norm(on - point) <= limit)
      {
        limit = Norm(on - point);
        nearest = on;
      }
    });
  return nearest;
}

std::vector<double>
ToCrossings(const std::vector<Hit> & hits)
{
  std::vector<double> places(hits.size());
  std::transform(hits.begin(), hits.end(), places.begin(), [](const Hit & hit) { return hit.at; });
  std::sort(places.begin(), places.end());
  places.erase(std::unique(places.begin(), places.end(), [](double a, double b) { return b - a < SameHit; }),
               places.end());
  return places;
}

std::vector<double>
CrossLine(const Mesh & mesh, const Vector & origin, const Vector & direction)
{
  std::vector<Hit> hits;
  for (const Triangle & triangle : mesh.triangles)
  {
    if (const double at = MeetTriangle(origin, direction, CornersOf(mesh, triangle)); at < Bounds::Far)
    {
      hits.push_back({ at, {} });
    }
  }
  return ToCrossings(hits);
}

} // namespace dexel::detail
