#ifndef dexelVectors_h
#define dexelVectors_h

#include "Mesh/dexelBounds.h"
#include "Support/dexelVectorMath.h"
#include "dexelMesh.h"

#include <algorithm>
#include <cmath>

namespace dexel::detail
{

using Facet = std::array<Vector, 3>;

inline Facet
CornersOf(const Mesh & mesh, const Triangle & triangle)
{
  return { mesh.vertices[triangle[0]], mesh.vertices[triangle[1]], mesh.vertices[triangle[2]] };
}

/** Of place(vertex), over the vertices that triangles use. */
template <typename TPlace>
Bounds
BoundsOfUsed(const Mesh & mesh, const TPlace & place)
{
  std::vector<std::uint8_t> used(mesh.vertices.size());
  for (const Triangle & t : mesh.triangles)
  {
    used[t[0]] = used[t[1]] = used[t[2]] = 1;
  }
  Bounds bounds;
  for (std::size_t i = 0; i < used.size(); ++i)
  {
    if (used[i] != 0)
    {
      bounds.Add(place(mesh.vertices[i]));
    }
  }
  return bounds;
}

/** Of those vertices, measured along `axes`. */
inline Bounds
BoundsOf(const Mesh & mesh, const std::array<Vector, 3> & axes = Grid{}.axes)
{
  return BoundsOfUsed(mesh, [&](const Vector & point) {
    return Vector{ Dot(point, axes[0]), Dot(point, axes[1]), Dot(point, axes[2]) };
  });
}

/** The normal, as long as the triangle is large. */
inline Vector
AreaVector(const Facet & corners)
{
  return 0.5 * Cross(corners[1] - corners[0], corners[2] - corners[0]);
}

/** The signed volume between a triangle and a point. Over a closed surface these add up to what it holds, and most
 * precisely if the point is near. */
inline double
VolumeUnder(const Facet & corners, const Vector & apex = {})
{
  return Dot(corners[0] - apex, AreaVector(corners)) / 3;
}

/** Whether a grid's axes are left-handed, which turns triangles inside out. */
inline bool
IsMirrored(const Grid & grid)
{
  return Dot(Cross(grid.axes[0], grid.axes[1]), grid.axes[2]) < 0;
}

/** The point of a segment, and of a triangle, that is nearest to `point`. */
inline Vector
NearestOnSegment(const Vector & point, const Vector & a, const Vector & b)
{
  const Vector along = b - a;
  const double squared = Dot(along, along);
  return squared > 0 ? a + std::clamp(Dot(point - a, along) / squared, 0.0, 1.0) * along : a;
}

inline Vector
NearestOnTriangle(const Vector & point, const Facet & corners)
{
  const Vector normal = AreaVector(corners);
  Vector       nearest{};
  double       least = Bounds::Far;
  for (int i = 0; i < 3; ++i)
  {
    const Vector & a = corners[i];
    const Vector & b = corners[(i + 1) % 3];
    if (Dot(Cross(b - a, point - a), normal) <= 0)
    {
      const Vector onEdge = NearestOnSegment(point, a, b);
      if (const double squared = Dot(point - onEdge, point - onEdge); squared < least)
      {
        least = squared;
        nearest = onEdge;
      }
    }
  }
  return least < Bounds::Far ? nearest : point - (Dot(point - corners[0], normal) / Dot(normal, normal)) * normal;
}

} // namespace dexel::detail

#endif
