// Shares a contour out among threads, in slabs of slices of its lattice. The mesh is in steps of the lattice, with its
// vertices and triangles in order of slices, as marching cubes leaves them.
#ifndef dexelContourSlabs_h
#define dexelContourSlabs_h

#include "Mesh/dexelVectors.h"

namespace dexel::detail
{

/** A slab is this many slices thick. */
constexpr int SlabSize = 16;

/** Returns the first slice of a slab. Slabs start at slice -1, as cells do. */
constexpr int
FirstSlice(std::size_t slab)
{
  return static_cast<int>(slab) * SlabSize - 1;
}

/** The ranges of the vertices and the triangles that lie in some slices. */
struct Slab
{
  /** Finds those of the cells from slice `lower` up to `upper`, among the first `vertexCount` vertices. */
  Slab(const Mesh & mesh, std::size_t vertexCount, int lower, int upper)
  {
    const auto vertexAt = [&](int slice) {
      const Vector * first = mesh.vertices.data();
      const auto     below = [&](const Vector & vertex) { return vertex[2] < slice; };
      return static_cast<std::uint32_t>(std::partition_point(first, first + vertexCount, below) - first);
    };
    const auto triangleAt = [&](int slice) {
      const auto below = [&](const Triangle & t) {
        return std::min({ mesh.vertices[t[0]][2], mesh.vertices[t[1]][2], mesh.vertices[t[2]][2] }) < slice;
      };
      const auto first = mesh.triangles.begin();
      return static_cast<std::uint32_t>(std::partition_point(first, mesh.triangles.end(), below) - first);
    };
    firstVertex = vertexAt(lower);
    lastVertex = vertexAt(upper);
    firstTriangle = triangleAt(lower);
    lastTriangle = triangleAt(upper);
  }

  std::uint32_t firstVertex;
  std::uint32_t lastVertex;
  std::uint32_t firstTriangle;
  std::uint32_t lastTriangle;
};

/** Calls visit(slab) for the even slabs side by side, and then for the odd ones. So each call may write a little way
 * into its neighbours. */
inline void
ForAlternateSlabs(std::size_t count, const Task & task, const std::function<void(std::size_t)> & visit)
{
  task.Part(0, 0.5).For((count + 1) / 2, [&](std::size_t i) { visit(2 * i); });
  task.Part(0.5, 1).For(count / 2, [&](std::size_t i) { visit(2 * i + 1); });
}

} // namespace dexel::detail

#endif
