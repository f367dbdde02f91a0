// Distances between convex shapes by the method of Gilbert, Johnson and Keerthi (1988), which needs of each shape only
// its farthest point along a direction. For a mesh, its tree of boxes leaves out the triangles that cannot be nearest.
#include "Check/dexelDiscHull.h"

#include <cassert>

namespace dexel::detail
{
namespace
{
/** A distance is final once its bounds lie this close, in millimetres. */
constexpr double Tolerance = 1e-4;

/** Flat-faced shapes need a handful of steps, and round ones about twenty. */
constexpr int MostSteps = 100;

/** A point of the Minkowski difference of two shapes, with the point of the second shape that it came from. The shapes
 * are as far apart as that difference is from the origin. */
struct Corner
{
  Vector difference;
  Vector onSecond;
};

/** A point, segment, triangle or tetrahedron within the difference. */
struct Simplex
{
  std::array<Corner, 4> corners{};
  int                   size = 0;
};

/** Returns the point of a simplex's line, plane or space that is nearest to the origin, if it lies in the simplex. */
std::optional<Corner>
ProjectOriginInto(const Simplex & simplex)
{
  // The point is the first corner plus a multiple of each edge from it, which Cramer's rule gives.
  const Corner & first = simplex.corners[0];
  const Vector   toOrigin = -1 * first.difference;
  const Vector   a = simplex.corners[1].difference + toOrigin;
  const Vector   b = simplex.corners[2].difference + toOrigin;
  const Vector   c = simplex.corners[3].difference + toOrigin;
  const Vector   normal = Cross(a, b);
  Vector         multiples{};
  if (simplex.size == 2)
  {
    multiples = (1 / Dot(a, a)) * Vector{ Dot(toOrigin, a), 0, 0 };
  }
  else if (simplex.size == 3)
  {
    multiples =
      (1 / Dot(normal, normal)) * Vector{ Dot(Cross(toOrigin, b), normal), Dot(Cross(a, toOrigin), normal), 0 };
  }
  else if (simplex.size == 4)
  {
    multiples =
      (1 / Dot(normal, c)) * Vector{ Dot(toOrigin, Cross(b, c)), Dot(toOrigin, Cross(c, a)), Dot(toOrigin, normal) };
  }
  // A flat simplex gives multiples that are no numbers, and so fails this test too.
  if (!(multiples[0] >= 0 && multiples[1] >= 0 && multiples[2] >= 0 && multiples[0] + multiples[1] + multiples[2] <= 1))
  {
    return std::nullopt;
  }
  Corner point = first;
  for (int i = 1; i < simplex.size; ++i)
  {
    point.difference = point.difference + multiples[i - 1] * (simplex.corners[i].difference - first.difference);
    point.onSecond = point.onSecond + multiples[i - 1] * (simplex.corners[i].onSecond - first.onSecond);
  }
  return point;
}

/** Adds a corner to a simplex of up to three, and then keeps only the face that is nearest to the origin. Returns that
 * face's nearest point. */
Corner
Advance(Simplex & simplex, const Corner & added)
{
  assert(simplex.size < 4);
  Simplex nearestFace;
  Corner  nearest = added;
  double  least = Bounds::Far;
  // The nearest face holds the added corner. Each bit of `others` picks one of the old corners to go with it.
  for (int others = 0; others < 1 << simplex.size; ++others)
  {
    Simplex face{ { added }, 1 };
    for (int i = 0; i < simplex.size; ++i)
    {
      if ((others >> i & 1) != 0)
      {
        face.corners[face.size++] = simplex.corners[i];
      }
    }
    if (const auto point = ProjectOriginInto(face); point && Dot(point->difference, point->difference) < least)
    {
      least = Dot(point->difference, point->difference);
      nearest = *point;
      nearestFace = face;
    }
  }
  simplex = nearestFace;
  return nearest;
}

/** Returns how near a hull comes to the convex shape whose farthest points `farthestOfOther` gives. `onOther` is any
 * point of that shape. The distance is infinite as soon as it is known to be `limit` or more. */
template <typename TFarthest>
Approach
FindGap(const DiscHull & hull, const TFarthest & farthestOfOther, const Vector & onOther, double limit)
{
  // This first point of the difference is only a guess at the direction, as the enclosure is larger than the hull.
  Corner nearest{ hull.GetEnclosure().FindNearest(onOther) - onOther, onOther };
  if (Norm(nearest.difference) < Tolerance)
  {
    nearest.difference = { 1, 0, 0 };
  }
  Simplex simplex;
  double  atLeast = 0;
  for (int step = 0; step < MostSteps; ++step)
  {
    // No point of the difference lies beyond this corner toward the origin, which bounds the distance from below.
    const Vector away = Normalized(nearest.difference);
    const Vector farthest = farthestOfOther(away);
    const Corner corner{ hull.FindFarthest(-1 * away) - farthest, farthest };
    atLeast = std::max(atLeast, Dot(corner.difference, away));
    if (atLeast >= limit)
    {
      return {};
    }
    if (step > 0 && Norm(nearest.difference) - atLeast < Tolerance)
    {
      break;
    }
    nearest = Advance(simplex, corner);
    if (simplex.size == 4 || Norm(nearest.difference) < Tolerance)
    {
      break;
    }
  }
  // The lower bound is returned, so that a distance is never said to be larger than it is.
  return { atLeast, nearest.onSecond };
}

/** Lowers `nearest` to the distance from a hull to a triangle, if that is less. */
void
TryTriangle(const DiscHull & hull, const Facet & corners, Approach & nearest)
{
  const auto farthestCorner = [&](const Vector & direction) {
    return *std::max_element(corners.begin(), corners.end(), [&](const Vector & a, const Vector & b) {
      return Dot(a, direction) < Dot(b, direction);
    });
  };
  const Approach found = FindGap(hull, farthestCorner, CentreOf(corners), nearest.distance - Tolerance);
  if (found.distance < nearest.distance)
  {
    nearest = found;
  }
}

/** Returns at most the distance from a hull to a box. */
double
BoundDistance(const DiscHull & hull, const Bounds & box)
{
  const Vector middle = CentreOf(box);
  return Norm(middle - hull.GetEnclosure().FindNearest(middle)) - Norm(box.upper - middle);
}

std::vector<Disc>
ListEnds(const Channel & channel, double from, double to)
{
  std::vector<Disc>       discs = ListSection(channel, from);
  const std::vector<Disc> end = ListSection(channel, to);
  discs.insert(discs.end(), end.begin(), end.end());
  return discs;
}
} // namespace

std::vector<Disc>
ListSection(const Channel & channel, double depth)
{
  const Vector middle = channel.At(depth);
  if (channel.round)
  {
    return { { middle, channel.halfWidth } };
  }
  const Vector across = channel.halfWidth * channel.axes[1];
  const Vector along = channel.halfLength * channel.axes[2];
  return { { middle + across + along, 0 },
           { middle + across - along, 0 },
           { middle - across + along, 0 },
           { middle - across - along, 0 } };
}

DiscHull::DiscHull(const std::array<Vector, 3> & axes, std::vector<Disc> discs)
  : m_Axis(axes[0])
  , m_Discs(std::move(discs))
  , m_Enclosure(Enclose(axes))
{}

DiscHull::DiscHull(const Channel & channel, double from, double to)
  : DiscHull(channel.axes, ListEnds(channel, from, to))
{}

Convex
DiscHull::Enclose(const std::array<Vector, 3> & axes) const
{
  assert(!m_Discs.empty());
  Vector centre{};
  Vector halfSize{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const double upper = Dot(FindFarthest(axes[axis]), axes[axis]);
    const double lower = Dot(FindFarthest(-1 * axes[axis]), axes[axis]);
    centre = centre + (upper + lower) / 2 * axes[axis];
    halfSize[axis] = (upper - lower) / 2 + Tolerance;
  }
  if (m_Discs[0].radius == 0)
  {
    return Convex::Cuboid(centre, axes, halfSize);
  }
  double radius = 0;
  for (const Disc & disc : m_Discs)
  {
    radius = std::max(radius, Norm(Cross(disc.centre - centre, m_Axis)) + disc.radius);
  }
  return Convex::Cylinder(centre, axes, halfSize[0], radius);
}

Vector
DiscHull::FindFarthest(const Vector & direction) const
{
  // Along the axis, what is left of the direction is rounding, which points anywhere. Any point of a disc then serves.
  Vector sideways = direction - Dot(direction, m_Axis) * m_Axis;
  if (Norm(sideways) < 1e-9 * Norm(direction))
  {
    sideways = {};
  }
  const double sidewaysLength = Norm(sideways);
  const Disc * farthest = m_Discs.data();
  double       most = -Bounds::Far;
  for (const Disc & disc : m_Discs)
  {
    if (const double extent = Dot(disc.centre, direction) + disc.radius * sidewaysLength; extent > most)
    {
      most = extent;
      farthest = &disc;
    }
  }
  return farthest->centre + farthest->radius * Normalized(sideways);
}

Approach
FindApproach(const std::vector<DiscHull> & first, const std::vector<DiscHull> & second)
{
  Approach nearest;
  for (const DiscHull & other : second)
  {
    const auto farthestOfOther = [&](const Vector & direction) { return other.FindFarthest(direction); };
    for (const DiscHull & hull : first)
    {
      const Approach found = FindGap(hull, farthestOfOther, other.FindFarthest({ 1, 0, 0 }), nearest.distance);
      if (found.distance < nearest.distance)
      {
        nearest = found;
      }
    }
  }
  return nearest;
}

Approach
FindApproach(const std::vector<DiscHull> & hulls, const IndexedMesh & mesh, double limit)
{
  Approach nearest{ limit, {} };

  // A first guess from a few triangles lets the search skip most boxes.
  constexpr std::size_t         guesses = 128;
  const std::vector<Triangle> & triangles = mesh.mesh.triangles;
  for (const DiscHull & hull : hulls)
  {
    for (std::size_t i = 0; i < triangles.size(); i += 1 + triangles.size() / guesses)
    {
      TryTriangle(hull, CornersOf(mesh.mesh, triangles[i]), nearest);
    }
  }
  for (const DiscHull & hull : hulls)
  {
    const auto mayBeNearer = [&](const Bounds & box) {
      return nearest.distance > Tolerance && BoundDistance(hull, box) < nearest.distance;
    };
    mesh.Search(mayBeNearer, [&](const Facet & corners) { TryTriangle(hull, corners, nearest); });
  }
  return nearest.distance < limit ? nearest : Approach{};
}

} // namespace dexel::detail
