#ifndef dexelMeshMorphology_h
#define dexelMeshMorphology_h

#include "Cast/dexelCasting.h"

namespace dexel::detail
{

/** A lattice along the axes of `frame` with room for the mesh to grow by the operation. */
Grid
LatticeFor(const Mesh & mesh, const Morphology & morphology, double spacing, const Grid & frame = {});

/** The mesh as a solid that keeps its triangles, to measure offsets and sharp edges from. If none of its own faces
 * will stay, `onlyToErode` spares their search tree. */
SolidData
CastWithSurface(const Mesh &  mesh,
                const Grid &  grid,
                const Task &  task,
                const Field & field = {},
                bool          onlyToErode = false);

/** One operation on the mesh. With a `field`, in steps of
 * the grid, what lies beyond it is neither background nor surface to erode from. */
SolidData
CastAndApply(const Mesh &       mesh,
             const Grid &       grid,
             const Morphology & morphology,
             const Task &       task,
             const Field &      field = {});

/** The contour, with a note if it loses walls or gaps. */
Mesh
ContourResult(const SolidData & solid, const Task & task);

/** Throws Error if the mesh, which was contoured at this spacing, is empty. */
Mesh
RequireSomething(Mesh mesh, double spacing);

} // namespace dexel::detail

#endif
