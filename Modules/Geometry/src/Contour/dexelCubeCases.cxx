// Derives the table of marching cubes. The surface's outline is traced over the six faces of the cell, and each loop of
// it is filled with triangles. Neighbouring cells draw the same outline on the face that they share, so the surface is
// closed.
#include "Contour/dexelCubeCases.h"

#include "Mesh/dexelVectors.h"
#include "Solids/dexelSolidData.h"

#include <utility>

namespace dexel::detail
{
namespace
{

using Corner = std::array<int, 3>;
using Loop = std::vector<int>;

/** Returns the middle of an edge of the unit cell. */
Vector
MiddleOf(int edge)
{
  Vector middle{ 0.5, 0.5, 0.5 };
  middle[RowAxis(edge / 4)] = edge & 1;
  middle[SliceAxis(edge / 4)] = edge >> 1 & 1;
  return middle;
}

/** Returns the number of the edge between two neighbouring corners. */
int
EdgeBetween(const Corner & a, const Corner & b)
{
  const int axis = static_cast<int>(std::mismatch(a.begin(), a.end(), b.begin()).first - a.begin());
  return 4 * axis + a[RowAxis(axis)] + 2 * a[SliceAxis(axis)];
}

/** Returns, for each cut edge, the next edge round the surface's outline, and -1 for the other edges. Two inside
 * corners that lie diagonally across a face are joined. */
std::array<int, 12>
Outline(int inside)
{
  std::array<int, 12> next{};
  next.fill(-1);
  for (int face = 0; face < 6; ++face)
  {
    // Corner i of the face, counter-clockwise from outside.
    const auto corner = [axis = face / 2, side = face % 2](int i) {
      Corner c{};
      c[axis] = side;
      c[(axis + 2 - side) % 3] = (i + 1) >> 1 & 1;
      c[(axis + 1 + side) % 3] = i >> 1 & 1;
      return c;
    };
    const auto isInside = [&](int i) {
      return (inside >> (4 * corner(i)[0] + corner(i)[1] + 2 * corner(i)[2]) & 1) != 0;
    };
    for (int leave = 0; leave < 4; ++leave)
    {
      if (isInside(leave) && !isInside(leave + 1))
      {
        int enter = leave + 1;
        while (!isInside(enter + 1))
        {
          ++enter;
        }
        next[EdgeBetween(corner(enter), corner(enter + 1))] = EdgeBetween(corner(leave), corner(leave + 1));
      }
    }
  }
  return next;
}

/** Triangles over part of a loop, and the sum of the squared lengths of their diagonals. */
struct Filling
{
  double                          length = 0;
  std::vector<std::array<int, 3>> triangles;
};

/** Returns the triangles with the shortest diagonals over the loop from `first` to `last`. No diagonal may lie in a
 * face of the cell, where the next cell could draw it too. */
Filling
Fill(const Loop & loop, std::size_t first, std::size_t last)
{
  if (last == first + 1)
  {
    return {};
  }
  const Vector a = MiddleOf(loop[first]);
  const Vector b = MiddleOf(loop[last]);
  Filling      best{ Bounds::Far, {} };
  for (int axis = 0; axis < 3 && last - first + 1 < loop.size(); ++axis)
  {
    if (a[axis] == b[axis] && a[axis] != 0.5)
    {
      return best;
    }
  }
  for (std::size_t apex = first + 1; apex < last; ++apex)
  {
    Filling       filling = Fill(loop, first, apex);
    const Filling rest = Fill(loop, apex, last);
    filling.length += rest.length + Dot(a - b, a - b);
    if (filling.length < best.length)
    {
      filling.triangles.insert(filling.triangles.end(), rest.triangles.begin(), rest.triangles.end());
      filling.triangles.push_back({ loop[first], loop[apex], loop[last] });
      best = filling;
    }
  }
  return best;
}

/** Returns the triangles for one choice of inside corners. */
CubeCase
MakeCase(int inside)
{
  CubeCase            made;
  std::array<int, 12> next = Outline(inside);
  for (int start = 0; start < 12; ++start)
  {
    Loop loop;
    for (int edge = start; next[edge] >= 0; edge = std::exchange(next[edge], -1))
    {
      loop.push_back(edge);
    }
    for (const auto & triangle : loop.empty() ? Filling{}.triangles : Fill(loop, 0, loop.size() - 1).triangles)
    {
      std::copy(triangle.begin(), triangle.end(), made.edges.at(made.count++).begin());
    }
  }
  return made;
}

} // namespace

const std::array<CubeCase, 256> &
CubeCases()
{
  static const auto cases = [] {
    std::array<CubeCase, 256> all;
    for (int inside = 0; inside < 256; ++inside)
    {
      all[inside] = MakeCase(inside);
    }
    return all;
  }();
  return cases;
}

} // namespace dexel::detail
