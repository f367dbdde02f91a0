#ifndef dexelMeshMorphology_h
#define dexelMeshMorphology_h

#include "Cast/dexelCasting.h"

namespace dexel::detail
{

/** A lattice along the axes of `frame` with room for the mesh to grow by the operation. */
Grid
LatticeFor(const Mesh & mesh, const Morphology & morphology, double spacing, const Grid & frame = {});

/** One operation on the mesh, with its first step measured from the triangles themselves. With a `field`, in steps of
 * the grid, what lies beyond it is neither background nor surface to erode from. */
SolidData
CastAndApply(const Mesh &       mesh,
             const Grid &       grid,
             const Morphology & morphology,
             const Task &       task,
             const Field &      field = {});

/** Throws Error if the mesh, which was contoured at this spacing, is empty. */
Mesh
RequireSomething(Mesh mesh, double spacing);

} // namespace dexel::detail

#endif
