#ifndef dexelIndexedMesh_h
#define dexelIndexedMesh_h

#include "Search/dexelPacketSearch.h"

#include <optional>

namespace dexel::detail
{

/** Where a line passes through a triangle. */
struct Hit
{
  /** Millimetres along the line. */
  double at;

  /** The triangle's, of unit length. */
  Vector normal;
};

/** A mesh with the one BVH that all searches of it share. Directions have unit length. Threads may share it. */
class IndexedMesh
{
public:
  explicit IndexedMesh(Mesh triangles);

  /** The first hit from `from` to `to` millimetres along the line. */
  [[nodiscard]] std::optional<Hit>
  FindHit(const Vector & origin, const Vector & direction, double from, double to) const;

  /** All of them, in order. */
  [[nodiscard]] std::vector<Hit>
  FindHits(const Vector & origin, const Vector & direction, double from, double to) const;

  /** None if no point lies within `limit`. */
  [[nodiscard]] std::optional<Vector>
  FindNearest(const Vector & point, double limit) const;

  /** Calls visit(corners) for the triangles in each box for which enters(bounds) holds. */
  template <typename TEnters, typename TVisit>
  void
  Search(const TEnters & enters, const TVisit & visit) const
  {
    // The boxes are rounded to float.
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

/** Millimetres along a line to each place where it passes through a surface, in order. An edge counts once. */
std::vector<double>
ToCrossings(const std::vector<Hit> & hits);

/** The same for a whole line through a mesh. For one line, this is faster than building a tree. */
std::vector<double>
CrossLine(const Mesh & mesh, const Vector & origin, const Vector & direction);

} // namespace dexel::detail

#endif
