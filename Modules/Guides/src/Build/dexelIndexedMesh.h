// A mesh with a tree of boxes over its triangles, for following lines through it and finding its nearest points.
#ifndef dexelIndexedMesh_h
#define dexelIndexedMesh_h

#include "Search/dexelPacketSearch.h"

#include <optional>

namespace dexel::detail
{

/** Where a line passes through a triangle. */
struct Hit
{
  /** The millimetres along the line from its origin. */
  double at;

  /** The triangle's unit normal. */
  Vector normal;
};

/** All searches of the mesh share its one tree. Directions must have unit length. Threads may share it. */
class IndexedMesh
{
public:
  /** The tree is built on one thread, unless a task is given. */
  explicit IndexedMesh(Mesh triangles, const Task & task = Task(OneThread));

  /** Returns the first hit from `from` to `to` millimetres along a line, or nullopt if there is none. */
  [[nodiscard]] std::optional<Hit>
  FindHit(const Vector & origin, const Vector & direction, double from, double to) const;

  /** Returns all the hits of such a stretch, in order. A line through an edge hits each triangle that shares it. */
  [[nodiscard]] std::vector<Hit>
  FindHits(const Vector & origin, const Vector & direction, double from, double to) const;

  /** Returns the mesh's nearest point, or nullopt if none lies within `limit`. A tight limit is faster. */
  [[nodiscard]] std::optional<Vector>
  FindNearest(const Vector & point, double limit) const;

  /** Calls visit(corners) for the triangles in each box for which enters(bounds) holds. */
  template <typename TEnters, typename TVisit>
  void
  Search(const TEnters & enters, const TVisit & visit) const
  {
    // The tree holds its boxes as floats in a scaled frame, so they are widened by more than their rounding.
    // Its nodes lie in depth-first order: `after` skips a node's children, and a leaf's triangles end where the
    // next node's start.
    const double unit = 1 / tree->scale;
    const Vector lower = tree->origin - unit * Vector{ 1e-6, 1e-6, 1e-6 };
    const Vector upper = tree->origin + unit * Vector{ 1e-6, 1e-6, 1e-6 };
    for (std::uint32_t i = 0; i < tree->CountNodes();)
    {
      const Bvh::Node & node = tree->nodes[i];
      if (!enters(Bounds{ lower + unit * Vector{ node.lower[0], node.lower[1], node.lower[2] },
                          upper + unit * Vector{ node.upper[0], node.upper[1], node.upper[2] } }))
      {
        i = node.after;
        continue;
      }
      ++i;
      for (std::uint32_t place = node.first; place < tree->nodes[i].first; ++place)
      {
        visit(CornersOf(mesh, mesh.triangles[tree->order[place]]));
      }
    }
  }

  Mesh                       mesh;
  std::shared_ptr<const Bvh> tree;
};

/** Returns the millimetres along a line to each place where it passes through a surface, in order. Hits on an edge that
 * triangles share count once. */
std::vector<double>
ToCrossings(const std::vector<Hit> & hits);

/** Returns the same for a whole line through a mesh. For one line, this is faster than building a tree. */
std::vector<double>
CrossLine(const Mesh & mesh, const Vector & origin, const Vector & direction);

} // namespace dexel::detail

#endif
