// A triangle of a label's surface lies within one cell of the lattice, and so wholly to one side of any voxel's centre
// along each axis. Only one octant of the shape can therefore touch it, and scaling by the radii of that octant leaves
// an ordinary distance to find.
#include "Margins/dexelShapeMeasure.h"

#include "Mesh/dexelVectors.h"

namespace dexel::detail
{
namespace
{

constexpr double Infinity = std::numeric_limits<double>::infinity();

/** No image can tell a longer radius from this one, in steps, and its costs do not vanish in a float. */
constexpr double LongestRadius = 1e9;

/** Replaces the corners that are not kept by one that is, which leaves an edge or a point. Returns false if none is. */
template <typename TKept>
bool
KeepCorners(Facet & corners, const TKept & kept)
{
  const auto found = std::find_if(corners.begin(), corners.end(), kept);
  if (found == corners.end())
  {
    return false;
  }
  for (Vector & corner : corners)
  {
    if (!kept(corner))
    {
      corner = *found;
    }
  }
  return true;
}

/** Returns the squared distance from the origin to a triangle, or infinity if its plane is further than `limit`. */
double
SquaredDistance(const Facet & corners, double limit)
{
  // The normal of a triangle that has collapsed to an edge is only rounding, and says nothing.
  constexpr double leastSquaredSine = 1e-12;

  const Vector first = corners[1] - corners[0];
  const Vector second = corners[2] - corners[0];
  const Vector normal = Cross(first, second);
  const double squaredNormal = Dot(normal, normal);
  if (squaredNormal <= leastSquaredSine * Dot(first, first) * Dot(second, second))
  {
    double least = Infinity;
    for (int i = 0; i < 3; ++i)
    {
      const Vector nearest = NearestOnSegment({}, corners[i], corners[(i + 1) % 3]);
      least = std::min(least, Dot(nearest, nearest));
    }
    return least;
  }
  const double height = Dot(normal, corners[0]);
  if (height * height > limit * squaredNormal)
  {
    return Infinity;
  }
  const Vector nearest = NearestOnTriangle({}, corners);
  return Dot(nearest, nearest);
}

Vector
ToVector(const Index & index)
{
  return { static_cast<double>(index[0]), static_cast<double>(index[1]), static_cast<double>(index[2]) };
}

} // namespace

ShapeMeasure::ShapeMeasure(const Radii & radii, bool fromFaces, const std::optional<Box> & field)
  : m_FromFaces(fromFaces)
  , m_Field(field)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    for (int side = 0; side < 2; ++side)
    {
      const double radius = side == 0 ? radii.lower[axis] : radii.upper[axis];
      weights[axis][side] = radius > 1 / LongestRadius ? 1 / std::min(radius, LongestRadius) : ZeroRadiusWeight;
      starts[axis][side] = radius > 0 && fromFaces ? 0.5 : 0;
    }
  }
}

float
ShapeMeasure::CostOf(const Index & voxel, const Mesh & mesh, const SurfaceTree::Cell & cell, float limit) const
{
  const Vector centre = ToVector(voxel);
  double       least = Infinity;
  for (std::uint32_t i = cell.first; i < cell.first + cell.count; ++i)
  {
    Facet corners = CornersOf(mesh, mesh.triangles[i]);
    bool  seen = !m_Field || KeepCorners(corners, [this](const Vector & corner) { return Counts(corner); });
    for (Vector & corner : corners)
    {
      corner = corner - centre;
    }

    // Toward a side with no radius, only what lies in the voxel's own plane can be reached.
    std::array<int, 3> sides{};
    for (int axis = 0; axis < 3; ++axis)
    {
      sides[axis] = corners[0][axis] + corners[1][axis] + corners[2][axis] > 0;
      if (weights[axis][sides[axis]] == ZeroRadiusWeight)
      {
        seen = seen && KeepCorners(corners, [axis](const Vector & corner) { return corner[axis] == 0; });
      }
    }
    if (!seen)
    {
      continue;
    }

    for (int axis = 0; axis < 3; ++axis)
    {
      // If the triangle comes between the voxel's two faces, all of it is taken to lie between them.
      const auto   length = [&](int corner) { return std::abs(corners[corner][axis]); };
      const double start = starts[axis][sides[axis]];
      const bool   between = m_FromFaces && std::min({ length(0), length(1), length(2) }) < start;
      const double weight = between ? 0 : weights[axis][sides[axis]];
      for (int corner = 0; corner < 3; ++corner)
      {
        corners[corner][axis] = weight * (length(corner) - start);
      }
    }
    least = std::min(least, SquaredDistance(corners, limit));
  }
  return static_cast<float>(least);
}

} // namespace dexel::detail
