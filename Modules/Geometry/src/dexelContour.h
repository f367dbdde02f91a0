#ifndef dexelContour_h
#define dexelContour_h

#include "dexelMesh.h"
#include "dexelSolidData.h"

namespace dexel::detail
{

/** The closed, manifold surface between the nodes that are inside and the rest, in LPS. It has one vertex on each edge
 * of the lattice that it cuts, where that edge's ray crosses, so sharp edges are bevelled within one cell. */
Mesh
Contour(const SolidData & solid, const Task & task);

} // namespace dexel::detail

#endif
