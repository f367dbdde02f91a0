#ifndef dexelContour_h
#define dexelContour_h

#include "Solids/dexelSolidData.h"
#include "dexelMesh.h"

namespace dexel::detail
{

/** Says whether the surface may pass through a point, given as a Contact's is. Threads call it at once. */
using Allows = std::function<bool(const Vector & point)>;

/** The closed, manifold surface between the nodes that are inside and the rest, in LPS. It has a vertex on the edges of
 * the lattice that it cuts, where their rays cross, and more along the creases of the solid's `surfaces`. It never
 * crosses itself. `allows` can veto a vertex on a crease, and the middles of the edges that lead to it. On a
 * rough surface, shallow creases stay bevelled. */
Mesh
Contour(const SolidData & solid, const Task & task, const Allows & allows = {});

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
