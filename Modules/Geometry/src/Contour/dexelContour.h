// Contouring: from the rays of a solid, or from runs of voxels, to a closed mesh.
#ifndef dexelContour_h
#define dexelContour_h

#include "Solids/dexelSolidData.h"
#include "dexelMesh.h"

namespace dexel::detail
{

/** Says whether the surface may pass through a point, which is in millimetres along the axes of the solid's grid.
 * Threads call it at the same time. */
using Allows = std::function<bool(const Vector & point)>;

/** Which creases a contour restores. A seam is a crease where two of the solid's surfaces cut through each other. */
enum class Creases
{
  /** Those that count for the texture of the surface around them. dexelKinks.h explains the textures. */
  ByTexture,

  /** The same, for a solid that has no seams, as an offset of one mesh has none. It spares the search for them. */
  WithoutSeams,

  /** All of 14 degrees or more. That also follows tight curves more closely, but takes several times as long. */
  All
};

/** Returns the surface between the nodes that are inside and the other nodes, in LPS. It is closed and manifold, and
 * never crosses itself.
 *
 * It has a vertex on each edge of the lattice that it cuts, where that edge's ray crosses the solid's boundary. More
 * vertices restore the sharp edges of the solid's `surfaces`. `allows` can veto such a vertex, and the middles of
 * the edges that lead to it. */
Mesh
Contour(const SolidData & solid, const Task & task, const Allows & allows = {}, Creases creases = Creases::ByTexture);

/** Returns the vertex on the lattice edge from `node` to the next node along `axis`. `leaving` says that `node` is
 * the one that is inside. Nodes count from the start of the box, and may lie one step outside it. */
using PlaceVertex = std::function<Vector(const Index & node, int axis, bool leaving)>;

/** Does marching cubes over runs of nodes along axis 0. Inside nodes that share the face of a cell are joined.
 * `mirrored` reverses the triangles, for a left-handed grid. Vertices and triangles come in order of slices. */
Mesh
ContourNodes(const VoxelRays & nodes, bool mirrored, const PlaceVertex & place, const Task & task);

/** Returns the share of a lattice edge that keeps two vertices apart when they are rounded to float. Throws Error if
 * the grid lies so far from the origin, for its spacing, that this is a tenth of an edge or more. */
double
FloatMargin(const Grid & grid);

} // namespace dexel::detail

#endif
