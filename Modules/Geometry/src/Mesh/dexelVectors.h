// The geometry of single triangles: corners, areas, volumes and nearest points.
#ifndef dexelVectors_h
#define dexelVectors_h

#include "Mesh/dexelBounds.h"
#include "Mesh/dexelLargeArrays.h"
#include "Support/dexelVectorMath.h"
#include "dexelMesh.h"

#include <algorithm>
#include <atomic>
#include <cmath>

namespace dexel::detail
{

/** A triangle by the coordinates of its corners, whereas a Triangle holds their indices. */
using Facet = std::array<Vector, 3>;

/** Returns the coordinates of a triangle of the mesh. */
inline Facet
CornersOf(const Mesh & mesh, const Triangle & triangle)
{
  return { mesh.vertices[triangle[0]], mesh.vertices[triangle[1]], mesh.vertices[triangle[2]] };
}

/** Returns the bounds of place(vertex), over the vertices that some triangle uses. */
template <typename TPlace>
Bounds
BoundsOfUsed(const Mesh & mesh, const TPlace & place, const Task & task = Task(OneThread))
{
  std::vector<std::atomic<bool>> used(mesh.vertices.size());
  ForItems(mesh.triangles.size(), task.Aside(), [&](std::size_t i) {
    for (const std::uint32_t vertex : mesh.triangles[i])
    {
      used[vertex].store(true, std::memory_order_relaxed);
    }
  });
  std::vector<Bounds> ofChunks(CountChunks(used.size()));
  ForChunks(used.size(), task, [&](std::size_t chunk, std::size_t first, std::size_t last) {
    Bounds own;
    for (std::size_t i = first; i < last; ++i)
    {
      if (used[i].load(std::memory_order_relaxed))
      {
        own.Add(place(mesh.vertices[i]));
      }
    }
    ofChunks[chunk] = own;
  });
  Bounds bounds;
  for (const Bounds & ofChunk : ofChunks)
  {
    bounds = Hull(bounds, ofChunk);
  }
  return bounds;
}

/** Returns the bounds of the vertices that some triangle uses, measured along `axes`. */
inline Bounds
BoundsOf(const Mesh & mesh, const std::array<Vector, 3> & axes = Grid{}.axes, const Task & task = Task(OneThread))
{
  const auto alongAxes = [&](const Vector & point) {
    return Vector{ Dot(point, axes[0]), Dot(point, axes[1]), Dot(point, axes[2]) };
  };
  return BoundsOfUsed(mesh, alongAxes, task);
}

/** Returns the triangle's normal, with a length that equals its area. */
inline Vector
AreaVector(const Facet & corners)
{
  return 0.5 * Cross(corners[1] - corners[0], corners[2] - corners[0]);
}

/** Returns the signed volume of the tetrahedron between a triangle and `apex`. Over a closed surface these add up to
 * the volume that it encloses. The sum is most precise if the apex is near. */
inline double
VolumeUnder(const Facet & corners, const Vector & apex = {})
{
  return Dot(corners[0] - apex, AreaVector(corners)) / 3;
}

/** Returns whether a grid's axes are left-handed, which turns triangles inside out. */
inline bool
IsMirrored(const Grid & grid)
{
  return Dot(Cross(grid.axes[0], grid.axes[1]), grid.axes[2]) < 0;
}

/** Rounds each coordinate to float. */
inline std::array<float, 3>
ToFloats(const Vector & v)
{
  return { static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2]) };
}

/** Returns the index of the largest coordinate, or of the first such. It has no branch, for use in tight loops. */
inline int
IndexOfLargest(const Vector & v)
{
  return static_cast<int>(v[0] < std::max(v[1], v[2])) << static_cast<int>(v[1] < v[2]);
}

/** Returns the point of the segment from `a` to `b` that is nearest to `point`. */
inline Vector
NearestOnSegment(const Vector & point, const Vector & a, const Vector & b)
{
  const Vector along = b - a;
  const double squared = Dot(along, along);
  return squared > 0 ? a + std::clamp(Dot(point - a, along) / squared, 0.0, 1.0) * along : a;
}

/** Returns the point of a triangle that is nearest to `point`. The triangle may have no area. */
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
  if (least < Bounds::Far)
  {
    return nearest;
  }

  // The point is beyond none of the edges, so it lies over the face.
  return point - (Dot(point - corners[0], normal) / Dot(normal, normal)) * normal;
}

} // namespace dexel::detail

#endif
