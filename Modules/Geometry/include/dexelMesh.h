#ifndef dexelMesh_h
#define dexelMesh_h

#include "dexelExport.h"
#include "dexelLabels.h"

namespace dexel
{

/** Indices of vertices, counter-clockwise as seen from outside. */
using Triangle = std::array<std::uint32_t, 3>;

/** Triangles in LPS millimetres. Vertices need not be shared: equal coordinates are the same point. */
struct Mesh
{
  std::vector<Vector>   vertices;
  std::vector<Triangle> triangles;

  /** One for each triangle, or none. */
  std::vector<Label> labels;
};

/** A mesh once equal coordinates are merged, and the triangles that this collapses are dropped. */
struct MeshSummary
{
  std::int64_t vertices = 0;
  std::int64_t triangles = 0;

  /** Edges of one triangle, of more than two, and of two that face opposite ways. A closed mesh has no open edge. */
  std::int64_t openEdges = 0;
  std::int64_t nonManifoldEdges = 0;
  std::int64_t misorientedEdges = 0;

  /** Connected surfaces; the wall of a cavity is one. */
  std::int64_t pieces = 0;

  /** Handles, summed over the pieces. Like the volume, it means something only for a watertight mesh. */
  std::int64_t genus = 0;

  /** The volume is negative when the triangles face inward. */
  double area = 0;
  double volume = 0;

  Vector lower{ 0, 0, 0 };
  Vector upper{ 0, 0, 0 };

  /** It has triangles, and no open, non-manifold or misoriented edge. Every report uses this definition. */
  bool watertight = false;

  /** Pairs of triangles that cross or touch, other than at the corners and edges that they share. Each label is a
   * surface of its own. A watertight mesh may have some. */
  std::int64_t selfIntersections = 0;
};

/** Throws Error for a coordinate that is not finite, an index past the vertices, or a wrong number of labels. */
DEXEL_EXPORT void
RequireValid(const Mesh & mesh);

DEXEL_EXPORT MeshSummary
Inspect(const Mesh & mesh, const Context & context = {});

/** Fewer triangles, within `tolerance` millimetres of the original. A watertight mesh stays so, and keeps its pieces,
 * genus and labels. No triangles come to cross, but for those of two labels that crossed already. */
DEXEL_EXPORT Mesh
Decimate(const Mesh & mesh, double tolerance, const Context & context = {});

} // namespace dexel

#endif
