// The thickness of a mesh's walls at its vertices, as it is checked before a part is printed.
#ifndef dexelWallThickness_h
#define dexelWallThickness_h

#include "Support/dexelTask.h"
#include "dexelMesh.h"

#include <optional>

namespace dexel::detail
{

/** Returns the thickness at each vertex, in millimetres. That is the length of the shortest ray through the material,
 * of those that start beside the vertex on each of its triangles, and go straight in. So every corner of a plate has
 * the plate's thickness, and every vertex of a ball its diameter.
 *
 * A ray counts only if it comes out within 60 degrees of head-on, since one that grazes a side has crossed no wall. It
 * is then tried again from nearer the middle of its triangle. Where no ray of a vertex counts, as at the corner of a
 * tetrahedron, the vertex takes the shortest ray from the middles.
 *
 * Each label is measured alone, and its vertices that have equal coordinates are one vertex. A vertex gets infinity if
 * no ray of it comes out, or if no triangle uses it. A mesh that has holes gets a note.
 * \throws Error if the mesh is not valid. */
std::vector<float>
MeasureWalls(const Mesh & mesh, const Task & task);

/** The finite thicknesses of a mesh, in millimetres. The percentile, the mean and the deviation are those of the
 * triangles, weighted by area. A triangle has the mean thickness of its corners. */
struct WallSummary
{
  double minimum = 0;

  /** A hundredth of the surface is at most this thick. Unlike the minimum, it passes over a few sharp creases. */
  double firstPercentile = 0;

  double mean = 0;
  double deviation = 0;
  double maximum = 0;
};

/** Sums up the result of MeasureWalls. Returns nullopt if it has no finite value. */
std::optional<WallSummary>
SummarizeWalls(const Mesh & mesh, const std::vector<float> & thickness);

} // namespace dexel::detail

#endif
