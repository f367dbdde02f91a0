// The surface of one label of an image: smooth, or on the edge of a grey scan wherever that has one.
#ifndef dexelVoxelSurface_h
#define dexelVoxelSurface_h

#include "Contour/dexelGreyEdge.h"
#include "Storage/dexelLabelData.h"
#include "dexelMesh.h"

#include <atomic>

namespace dexel::detail
{

/** The surface of a label, and how much of it a grey edge has placed. */
struct VoxelSurface
{
  Mesh        mesh;
  std::size_t verticesOnGreyEdge = 0;

  /** The vertices that close the surface where the image cuts the label, and that no grey edge has placed. */
  std::size_t verticesOnCut = 0;
};

/** Returns the closed surface of one label. It passes between the centres of the label's voxels and all others. Each
 * vertex lies on the line between two neighbouring centres, and each triangle within one cell of eight centres. The
 * triangles of a cell follow one another.
 *
 * `summary` is the label's entry from Summarize, with bounds that count from the image's first voxel. `placement` has
 * the size of the labels' grid, and gives the vertices their coordinates; with the labels' own grid, they are LPS.
 *
 * If `edge` is not null, the vertices lie on it wherever they can. The others are smooth, and each connected piece that
 * the edge leaves alone holds the volume of its voxels. The outline of a 2-D image is smoothed within its plane.
 *
 * Throws Error if the surface would have too many triangles, and as FloatMargin does. */
VoxelSurface
MakeVoxelSurface(const LabelData &      labels,
                 const LabelSummary &   summary,
                 const Grid &           placement,
                 const GreyEdgeReader * edge,
                 const Task &           task);

/** Adds up how much of some surfaces lies on a grey edge. Threads may share it. */
class GreyEdgeCoverage
{
public:
  /** Counts the vertices of a surface, and returns its mesh. */
  Mesh
  Count(VoxelSurface surface);

  /** Gives a note if hardly any of them lie on the edge, which means that the level or the scan is the wrong one. */
  void
  NoteIfPoor(const Task & task) const;

private:
  std::atomic<std::size_t> m_Vertices{ 0 };
  std::atomic<std::size_t> m_OnEdge{ 0 };
};

/** Returns a share of the task's progress for each label, in proportion to its number of voxels. */
std::vector<Task>
ShareAmongLabels(const std::vector<LabelSummary> & summaries, const Task & task);

} // namespace dexel::detail

#endif
