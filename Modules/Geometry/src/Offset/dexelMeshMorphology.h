// The stages of an operation on a mesh: choosing the lattice, casting, applying the operation, and contouring.
#ifndef dexelMeshMorphology_h
#define dexelMeshMorphology_h

#include "Cast/dexelCasting.h"
#include "Contour/dexelContour.h"
#include "Offset/dexelGrow.h"

namespace dexel::detail
{

/** Returns a lattice along the axes of `frame`, with room for all that the operation adds to the mesh. */
Grid
LatticeFor(const Mesh &       mesh,
           const Morphology & morphology,
           double             spacing,
           const Grid &       frame = {},
           const Task &       task = Task(OneThread));

/** Casts the mesh to a solid that keeps its triangles, to measure offsets and sharp edges from. CastAndApply
 * explains `field`. Set `onlyToErode` if none of the solid's own faces will be in the result, which can spare one
 * search tree. */
SolidData
CastWithSurface(const Mesh &  mesh,
                const Grid &  grid,
                const Task &  task,
                const Field & field = {},
                bool          onlyToErode = false);

/** Casts the mesh and applies one operation, whose offsets `grow` makes. `field` is the field of view of the image
 * that the mesh came from, in steps of the grid. What lies beyond it is neither background nor surface to erode
 * from. */
SolidData
CastAndApply(const Mesh &       mesh,
             const Grid &       grid,
             const Morphology & morphology,
             const Task &       task,
             const Field &      field = {},
             Grower             grow = GrowFromTriangles);

/** Returns the solid's contour, with a note if that loses walls or gaps. */
Mesh
ContourResult(const SolidData & solid, const Task & task, Creases creases = Creases::ByTexture);

/** Returns the mesh, which was contoured at this spacing. Throws Error with the code empty-result if it is empty. */
Mesh
RequireSomething(Mesh mesh, double spacing);

} // namespace dexel::detail

#endif
