#ifndef dexelCrossingOracle_h
#define dexelCrossingOracle_h

#include "dexelMesh.h"

#include <algorithm>
#include <cmath>

/** \file
 * Finds the triangles of a mesh that cross, by exact signs of determinants. It shares no code with the library, and no
 * method: the library looks for separating axes. */

namespace dexel::test
{
namespace crossing
{

using Point = std::array<float, 3>;
using Corners = std::array<Point, 3>;

/** The sign of a determinant of floats, as a sum of doubles that loses nothing (Shewchuk's expansions). */
inline int
ExactSide(const std::array<Point, 4> & points)
{
  std::vector<double> parts;
  const auto          add = [&](double term) {
    for (double & part : parts)
    {
      const double sum = term + part;
      const double taken = sum - term;
      part = (term - (sum - taken)) + (part - taken);
      term = sum;
    }
    parts.erase(std::remove(parts.begin(), parts.end(), 0.0), parts.end());
    parts.push_back(term);
  };
  std::array<int, 4> p{ 0, 1, 2, 3 };
  do
  {
    const int    swaps = (p[0] > p[1]) + (p[0] > p[2]) + (p[0] > p[3]) + (p[1] > p[2]) + (p[1] > p[3]) + (p[2] > p[3]);
    const double xy = (swaps % 2 == 0 ? -1.0 : 1.0) * points[p[0]][0] * points[p[1]][1];
    const double z = points[p[2]][2];
    add(std::fma(xy, z, -(xy * z)));
    add(xy * z);
  } while (std::next_permutation(p.begin(), p.end()));
  const auto largest = std::find_if(parts.rbegin(), parts.rend(), [](double part) { return part != 0; });
  return largest == parts.rend() ? 0 : (*largest > 0 ? 1 : -1);
}

/** 1, 0 or -1, as d lies above, in or below the plane of the others. */
inline int
Side(const Point & a, const Point & b, const Point & c, const Point & d)
{
  const auto from = [&](const Point & p) { return Vector{ 1.0 * p[0] - a[0], 1.0 * p[1] - a[1], 1.0 * p[2] - a[2] }; };
  const auto [ux, uy, uz] = from(b);
  const auto [vx, vy, vz] = from(c);
  const auto [wx, wy, wz] = from(d);
  const double value = wx * (uy * vz - uz * vy) + wy * (uz * vx - ux * vz) + wz * (ux * vy - uy * vx);
  const double size = std::abs(wx) * (std::abs(uy * vz) + std::abs(uz * vy)) +
                      std::abs(wy) * (std::abs(uz * vx) + std::abs(ux * vz)) +
                      std::abs(wz) * (std::abs(ux * vy) + std::abs(uy * vx));
  return std::abs(value) >= 1e-14 * size ? (value > 0) - (value < 0) : ExactSide({ a, b, c, d });
}

/** A point above a triangle's plane, from which to judge sides within it; its first corner if it has no plane. */
inline Point
Above(const Corners & t)
{
  for (int i = 0; i < 6; ++i)
  {
    Point point = t[0];
    point[i / 2] += (i % 2 == 0 ? 1.0F : -1.0F) * (1 + std::abs(point[i / 2]));
    if (Side(t[0], t[1], t[2], point) > 0)
    {
      return point;
    }
  }
  return t[0];
}

inline bool
SegmentMeets(const Point & p, const Point & q, const Corners & t)
{
  const auto & [a, b, c] = t;
  const int from = Side(a, b, c, p);
  const int to = Side(a, b, c, q);
  if (from * to > 0)
  {
    return false;
  }
  if (from != 0 || to != 0)
  {
    const int first = Side(p, q, a, b);
    const int second = Side(p, q, b, c);
    const int third = first * second < 0 ? 0 : Side(p, q, c, a);
    return std::min({ first, second, third }) * std::max({ first, second, third }) >= 0;
  }
  const Point eye = Above(t);
  const auto  beyond = [&](const Point & u, const Point & v) {
    return Side(u, v, p, eye) < 0 && Side(u, v, q, eye) < 0;
  };
  return eye != a && !beyond(a, b) && !beyond(b, c) && !beyond(c, a) &&
         std::abs(Side(p, q, a, eye) + Side(p, q, b, eye) + Side(p, q, c, eye)) < 3;
}

/** A short cut: whether, seen along some axis, a side of s that holds their shared corners has the rest of t beyond it.
 */
inline bool
IsPlainlyBeside(const Corners & s, const Corners & t, int shared)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto turn = [u = (axis + 1) % 3, v = (axis + 2) % 3](const Point & a, const Point & b, const Point & c) {
      const double left = (1.0 * b[u] - a[u]) * (1.0 * c[v] - a[v]);
      const double right = (1.0 * b[v] - a[v]) * (1.0 * c[u] - a[u]);
      return std::abs(left - right) > 1e-14 * std::abs(left) ? left - right : 0;
    };
    const double facing = turn(s[0], s[1], s[2]);
    for (int side = 0; side < 3 - shared; ++side)
    {
      const auto beyond = [&](const Point & p) { return facing * turn(s[(3 - side) % 3], s[(4 - side) % 3], p) < 0; };
      if (std::all_of(t.begin() + shared, t.end(), beyond))
      {
        return true;
      }
    }
  }
  return false;
}

/** Whether they have more in common than their shared corners and the edge between those. */
inline bool
Meet(Corners s, Corners t)
{
  int shared = 0;
  for (int i = 0; i < 3; ++i)
  {
    if (const auto same = std::find(t.begin() + shared, t.end(), s[i]); same != t.end())
    {
      std::swap(*same, t[shared]);
      std::swap(s[i], s[shared++]);
    }
  }
  if (IsPlainlyBeside(s, t, shared) || IsPlainlyBeside(t, s, shared))
  {
    return false;
  }
  if (shared >= 2)
  {
    return shared == 3 || (Side(s[0], s[1], s[2], t[2]) == 0 && Side(s[0], s[1], t[2], Above(s)) > 0);
  }
  for (int i = 0; i < (shared == 1 ? 1 : 3); ++i)
  {
    if (SegmentMeets(s[(i + 1) % 3], s[(i + 2) % 3], t) || SegmentMeets(t[(i + 1) % 3], t[(i + 2) % 3], s))
    {
      return true;
    }
  }
  return false;
}

struct Item
{
  Point         lower;
  Point         upper;
  std::uint32_t triangle;
};

/** Calls visit(a, b) for the boxes that overlap, by halving space and then sweeping along x. A pair belongs to the part
 * that holds the lowest corner of its overlap, and this part starts at `floor`. */
template <typename TVisit>
void
ForOverlaps(std::vector<Item> items, const Point & floor, const TVisit & visit)
{
  for (int attempt = 0; attempt < 2 && items.size() > 400; ++attempt)
  {
    const std::size_t axis = 1 + (items.size() + attempt) % 2;
    const auto        middle = items.begin() + static_cast<std::ptrdiff_t>(items.size() / 2);
    std::nth_element(items.begin(), middle, items.end(), [&](const Item & a, const Item & b) {
      return a.lower[axis] < b.lower[axis];
    });
    Point cut = floor;
    cut[axis] = middle->lower[axis];
    std::vector<Item> below;
    std::vector<Item> above;
    std::copy_if(
      items.begin(), items.end(), std::back_inserter(below), [&](const Item & a) { return a.lower[axis] < cut[axis]; });
    std::copy_if(items.begin(), items.end(), std::back_inserter(above), [&](const Item & a) {
      return a.upper[axis] >= cut[axis];
    });
    if (cut[axis] > floor[axis] && above.size() < items.size() * 3 / 4)
    {
      ForOverlaps(std::move(below), floor, visit);
      ForOverlaps(std::move(above), cut, visit);
      return;
    }
  }
  std::sort(items.begin(), items.end(), [](const Item & a, const Item & b) { return a.lower[0] < b.lower[0]; });
  for (auto a = items.begin(); a != items.end(); ++a)
  {
    for (auto b = a + 1; b != items.end() && b->lower[0] <= a->upper[0]; ++b)
    {
      const auto overlap = [&](int axis) {
        const float start = std::max(a->lower[axis], b->lower[axis]);
        return start <= std::min(a->upper[axis], b->upper[axis]) && start >= floor[axis];
      };
      if (overlap(1) && overlap(2))
      {
        visit(a->triangle, b->triangle);
      }
    }
  }
}

} // namespace crossing

/** The pairs of triangles of one label that cross or touch, once their coordinates are floats, as in a file. */
inline std::int64_t
CountCrossings(const Mesh & mesh)
{
  using namespace crossing;
  std::vector<Corners> corners(mesh.triangles.size());
  std::vector<Item>    items;
  for (std::uint32_t i = 0; i < corners.size(); ++i)
  {
    auto & [a, b, c] = corners[i];
    Item item{ {}, {}, i };
    for (int axis = 0; axis < 3; ++axis)
    {
      for (int k = 0; k < 3; ++k)
      {
        corners[i][k][axis] = static_cast<float>(mesh.vertices[mesh.triangles[i][k]][axis]);
      }
      item.lower[axis] = std::min({ a[axis], b[axis], c[axis] });
      item.upper[axis] = std::max({ a[axis], b[axis], c[axis] });
    }
    if (a != b && b != c && c != a)
    {
      items.push_back(item);
    }
  }
  std::int64_t count = 0;
  ForOverlaps(std::move(items), { -INFINITY, -INFINITY, -INFINITY }, [&](std::uint32_t a, std::uint32_t b) {
    count += (mesh.labels.empty() || mesh.labels[a] == mesh.labels[b]) && Meet(corners[a], corners[b]);
  });
  return count;
}

} // namespace dexel::test

#endif
