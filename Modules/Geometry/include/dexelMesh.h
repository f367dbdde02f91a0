// The triangle mesh, and the functions that check, describe and simplify one.
#ifndef dexelMesh_h
#define dexelMesh_h

#include "dexelExport.h"
#include "dexelLabels.h"

namespace dexel
{

/** The indices of three vertices, counter-clockwise as seen from outside. */
using Triangle = std::array<std::uint32_t, 3>;

/** Triangles in LPS millimetres. Vertices need not be shared: equal coordinates are the same point. */
struct Mesh
{
  std::vector<Vector>   vertices;
  std::vector<Triangle> triangles;

  /** The label of each triangle. It is empty if the mesh has no labels. */
  std::vector<Label> labels;
};

/** What Inspect finds. It describes the mesh after equal coordinates have been merged into one vertex, and the
 * triangles that this collapses have been dropped. */
struct MeshSummary
{
  std::int64_t vertices = 0;
  std::int64_t triangles = 0;

  /** The number of edges that belong to one triangle only. A closed mesh has none. */
  std::int64_t openEdges = 0;

  /** The number of edges that belong to more than two triangles. */
  std::int64_t nonManifoldEdges = 0;

  /** The number of edges between two triangles that face opposite ways. */
  std::int64_t misorientedEdges = 0;

  /** The number of connected surfaces. The wall of a cavity counts as one. */
  std::int64_t pieces = 0;

  /** The number of handles, summed over the pieces. It has a meaning only for a watertight mesh. */
  std::int64_t genus = 0;

  /** The area in square millimetres. */
  double area = 0;

  /** The enclosed volume in cubic millimetres, which is negative if the triangles face inward. It has a meaning only
   * for a watertight mesh. */
  double volume = 0;

  /** The corners of the bounding box. */
  Vector lower{ 0, 0, 0 };
  Vector upper{ 0, 0, 0 };

  /** Whether the mesh has triangles, and no open, non-manifold or misoriented edge. Every report uses this
   * definition. */
  bool watertight = false;

  /** The number of pairs of triangles that cross or touch, other than at the corners and edges that they share.
   * Triangles of different labels are not compared. A watertight mesh may have some. */
  std::int64_t selfIntersections = 0;
};

/** Checks that a mesh can be used. Every function that takes a mesh makes this check.
 * \throws Error for a coordinate that is not finite, an index past the vertices, or a wrong number of labels. */
DEXEL_EXPORT void
RequireValid(const Mesh & mesh);

/** Measures a mesh and counts its faults. To give this function to an algorithm such as std::transform, wrap it in a
 * lambda, since a pointer to a function does not carry its default argument.
 * \param mesh Any valid mesh. It may be open or empty.
 * \param context The threads to use, and where progress goes.
 * \throws Error if the mesh is not valid. */
DEXEL_EXPORT MeshSummary
Inspect(const Mesh & mesh, const Context & context = {});

/** Removes vertices for as long as the surface stays near the original. The vertices that stay do not move.
 * \param mesh Any valid mesh.
 * \param tolerance The greatest distance between the result and the original, in millimetres and in both directions.
 * \param context The threads to use, and where progress goes.
 * \return A mesh with the same pieces, genus and labels, which is watertight if the input is. No triangles come to
 * cross, except those of two labels that crossed already.
 * \throws Error if the mesh is not valid, or the tolerance is negative or not finite. */
DEXEL_EXPORT Mesh
Decimate(const Mesh & mesh, double tolerance, const Context & context = {});

} // namespace dexel

#endif
