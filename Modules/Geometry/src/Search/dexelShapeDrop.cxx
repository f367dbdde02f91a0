// Finds where a line leaves the sum of a shape and a triangle's face or edges. Within one octant, scaling turns the
// shape into a unit ball, for which the answers are known in closed form.
#include "Search/dexelShapeDrop.h"

namespace dexel::detail
{
namespace
{

using Exit = ShapeDrop::Exit;

/** Returns the radii of the octant that a direction points into. */
Vector
Toward(const Radii & radii, const Vector & direction)
{
  const auto along = [&](int axis) { return direction[axis] < 0 ? radii.lower[axis] : radii.upper[axis]; };
  return { along(0), along(1), along(2) };
}

/** Divides coordinate by coordinate. */
Vector
Divided(const Vector & a, const Vector & b)
{
  return { a[0] / b[0], a[1] / b[1], a[2] / b[2] };
}

/** Replaces `best` by the exit from the sum of the shape and a segment, if that is further. The segment must lie
 * within one octant. Here and below, the line runs through the origin and up axis 0. */
void
LeavePiece(const Vector & from, const Vector & to, const Radii & shape, Exit & best)
{
  const Vector radii = Toward(shape, { 1, -from[1] - to[1], -from[2] - to[2] });
  const Vector a = Divided(from, radii);
  const Vector edge = Divided(to - from, radii);
  const double across = edge[1] * edge[1] + edge[2] * edge[2];
  double       share = edge[0] > 0 ? 1 : 0;
  double       rise = -1;
  if (across > 0)
  {
    // The plane through the segment and the line cuts the ball in a disc, which touches the segment's line at `touch`.
    const double side = a[1] * edge[2] - a[2] * edge[1];
    const double disc = 1 - side * side / across;
    if (disc < 0)
    {
      return;
    }
    const double scale = std::sqrt(disc / (across * Dot(edge, edge)));
    const double touch = edge[0] * scale - (a[1] * edge[1] + a[2] * edge[2]) / across;
    share = std::clamp(touch, 0.0, 1.0);
    if (share == touch)
    {
      rise = across * scale;
    }
  }
  const Vector at = a + share * edge;
  if (const double left = 1 - at[1] * at[1] - at[2] * at[2]; rise < 0 && left >= 0)
  {
    rise = std::sqrt(left);
  }
  if (const double length = (at[0] + rise) * radii[0]; rise >= 0 && length > best.length)
  {
    best = { length, Divided({ rise, -at[1], -at[2] }, radii) };
  }
}

/** Does the same for any segment, by cutting it where it passes from one octant to the next. */
void
LeaveEdge(const Vector & a, const Vector & b, const Radii & shape, Exit & best)
{
  const auto change = [&](int axis) {
    return a[axis] * b[axis] < 0 && shape.lower[axis] != shape.upper[axis] ? a[axis] / (a[axis] - b[axis]) : 1;
  };
  const double y = change(1);
  const double z = change(2);
  double       from = 0;
  for (const double to : { std::min(y, z), std::max(y, z), 1.0 })
  {
    if (to > from)
    {
      LeavePiece(a + from * (b - a), a + to * (b - a), shape, best);
    }
    from = to;
  }
}

/** Returns the exit from the sum of the shape and a triangle: over its face if the line passes there, and else over
 * an edge. */
Exit
LeaveTriangle(const Facet & corners, const Radii & shape, double floor)
{
  const auto & [a, b, c] = corners;
  if (const Vector normal = Cross(b - a, c - a); normal[0] * normal[0] > 1e-18 * Dot(normal, normal))
  {
    // The point of the shape that lies furthest along the normal.
    const Vector up = std::copysign(1.0, normal[0]) * normal;
    const Vector radii = Toward(shape, up);
    const Vector unit = Normalized({ radii[0] * up[0], radii[1] * up[1], radii[2] * up[2] });
    const Vector support{ radii[0] * unit[0], radii[1] * unit[1], radii[2] * unit[2] };
    const auto   within = [&](const Vector & from, const Vector & to) {
      return Cross(from + support, to + support)[0] * normal[0] >= 0;
    };
    if (const double length = Dot(up, a + support) / up[0];
        length <= floor || (within(a, b) && within(b, c) && within(c, a)))
    {
      return { length, up };
    }
  }
  Exit best;
  LeaveEdge(a, b, shape, best);
  LeaveEdge(b, c, shape, best);
  LeaveEdge(c, a, shape, best);
  return best;
}

} // namespace

ShapeDrop::ShapeDrop(const Mesh & mesh, const Bvh & tree, const Radii & radii, double pitch)
  : m_Mesh(mesh)
  , m_Tree(tree)
  , m_Radii(radii)
  , m_Thinnest(1e-4 * pitch)
  , m_Settled(0.2 * pitch)
{
  for (Vector * side : { &m_Radii.lower, &m_Radii.upper })
  {
    for (double & radius : *side)
    {
      radius = std::max(radius, m_Thinnest);
      m_Settled = std::min(m_Settled, radius / 20);
    }
  }
}

Exit
ShapeDrop::LeaveOne(const Facet & corners, int axis, int step, double floor) const
{
  const int  row = RowAxis(axis);
  const int  slice = SliceAxis(axis);
  const auto turned = [&](const Vector & v) { return Vector{ step * v[axis], v[row], v[slice] }; };
  const auto & [lower, upper] = m_Radii;
  const double ahead = step > 0 ? upper[axis] : lower[axis];

  const Exit found = LeaveTriangle({ turned(corners[0]), turned(corners[1]), turned(corners[2]) },
                                   { { ahead, lower[row], lower[slice] }, { ahead, upper[row], upper[slice] } },
                                   floor);
  Exit       exit{ found.length };
  exit.normal[axis] = step * found.normal[0];
  exit.normal[row] = found.normal[1];
  exit.normal[slice] = found.normal[2];
  return exit;
}

template <typename TVisit>
void
ShapeDrop::ForTrianglesAt(const Vector & point,
                          const Vector & normal,
                          const double & support,
                          double         slack,
                          const TVisit & visit) const
{
  const Vector perLower = Divided({ 1, 1, 1 }, m_Radii.lower);
  const Vector perUpper = Divided({ 1, 1, 1 }, m_Radii.upper);
  const auto   reaches = [&](const Vector & above, const Vector & below) {
    double sum = 0;
    for (int axis = 0; axis < 3; ++axis)
    {
      const double gap =
        std::max(std::max((above[axis] - slack) * perUpper[axis], (below[axis] - slack) * perLower[axis]), 0.0);
      sum += gap * gap;
    }
    return sum <= 1;
  };
  const double unit = 1 / m_Tree.scale;
  // The tree's boxes are rounded to float.
  slack += 2e-7 * unit;
  for (std::uint32_t i = 0; i < m_Tree.CountNodes();)
  {
    const auto & [lower, upper, after, first] = m_Tree.nodes[i];
    const Vector at = point - m_Tree.origin;
    if (!reaches(at - unit * Vector{ upper[0], upper[1], upper[2] },
                 unit * Vector{ lower[0], lower[1], lower[2] } - at))
    {
      i = after;
      continue;
    }
    ++i;
    for (std::uint32_t place = first; place < m_Tree.nodes[i].first; ++place)
    {
      const auto [a, b, c] = CornersOf(m_Mesh, m_Mesh.triangles[m_Tree.order[place]]);
      const Facet corners{ a - point, b - point, c - point };
      if (std::max(std::max(Dot(normal, corners[0]), Dot(normal, corners[1])), Dot(normal, corners[2])) + support < 0)
      {
        continue;
      }
      if (const Bounds bounds = BoundsAround(corners); reaches(-1.0 * bounds.upper, bounds.lower))
      {
        visit(place, corners);
      }
    }
  }
}

Exit
ShapeDrop::Leave(const Vector & point, int axis, int step, std::uint32_t & hint) const
{
  // A line that grazes the surface passes through many triangles' sums, but this many rounds end any search.
  constexpr int rounds = 64;

  Exit   exit{ 0 };
  Vector at = point;
  double support = 0;

  // Moves the point out of one triangle's sum, if it is in it.
  const auto pass = [&](std::uint32_t place, const Facet & corners) {
    const Exit own = LeaveOne(corners, axis, step, 0);
    if (own.length > m_Thinnest / 100 && LeaveOne(corners, axis, -step, -Bounds::Far).length >= -m_Thinnest)
    {
      exit = { exit.length + own.length, Normalized(own.normal) };
      const Vector radii = Toward(m_Radii, exit.normal);
      support =
        Norm({ radii[0] * exit.normal[0], radii[1] * exit.normal[1], radii[2] * exit.normal[2] }) - m_Thinnest / 1000;
      at[axis] += step * own.length;
      hint = place;
    }
  };
  if (hint < m_Tree.order.size())
  {
    const auto [a, b, c] = CornersOf(m_Mesh, m_Mesh.triangles[m_Tree.order[hint]]);
    pass(hint, { a - at, b - at, c - at });
  }
  // A point that has moved far may be in the sum of a triangle that was passed over.
  double before = -Bounds::Far;
  for (int round = 0; round < rounds && exit.length - before > m_Settled; ++round)
  {
    before = exit.length;
    ForTrianglesAt(at, exit.normal, support, m_Thinnest, pass);
  }
  return exit;
}

Contact
ShapeDrop::Touch(const Contact & contact, double reach) const
{
  const Vector size{ std::abs(contact.normal[0]), std::abs(contact.normal[1]), std::abs(contact.normal[2]) };
  const auto   axis = static_cast<int>(std::max_element(size.begin(), size.end()) - size.begin());

  // The sum is a union, so its surface is that of the triangle's sum in which the point lies deepest.
  constexpr double slant = 3;
  double           deepest = -reach;
  Contact          found{ contact.point, {} };
  ForTrianglesAt(contact.point, {}, 0, reach, [&](std::uint32_t, const Facet & corners) {
    double  depth = Bounds::Far;
    Contact nearer{ contact.point, {} };
    for (int step = -1; step <= 1 && depth > deepest; step += 2)
    {
      const Exit   exit = LeaveOne(corners, axis, step, -slant * reach);
      const Vector normal = Normalized(exit.normal);
      const double own = exit.length <= -slant * reach ? -Bounds::Far : exit.length * std::abs(normal[axis]);
      if (own < depth && exit.length < slant * reach)
      {
        depth = own;
        nearer.normal = normal;
        nearer.point[axis] = contact.point[axis] + step * exit.length;
      }
    }
    if (depth > deepest)
    {
      deepest = depth;
      found = nearer;
    }
  });
  return deepest < reach ? found : Contact{ contact.point, {} };
}

} // namespace dexel::detail
