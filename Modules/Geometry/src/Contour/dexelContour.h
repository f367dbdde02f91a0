#ifndef dexelContour_h
#define dexelContour_h

#include "Solids/dexelSolidData.h"
#include "dexelMesh.h"

namespace dexel::detail
{

/** The closed, manifold surface between the nodes that are inside and the rest, in LPS. It has one vertex on each edge
 * of the lattice that it cuts, where that edge's ray crosses, so sharp edges are bevelled within one cell. */
Mesh
Contour(const SolidData & solid, const Task & task);

/** Gives the vertex on the lattice edge from `node` to the next one along `axis`; `leaving` says that `node` is the one
 * inside. Nodes count from the start of the box, and may be one step outside it. */
using PlaceVertex = std::function<Vector(const Index & node, int axis, bool leaving)>;

/** Marching cubes over runs of nodes along axis 0. Nodes that share a cell's face are joined. */
Mesh
ContourNodes(const VoxelRays & nodes, bool mirrored, const PlaceVertex & place, const Task & task);

/** The share of an edge that keeps two vertices apart when they are rounded to float. Throws Error if the grid is so
 * far from the origin, for its spacing, that this is much of an edge. */
double
FloatMargin(const Grid & grid);

} // namespace dexel::detail

#endif
