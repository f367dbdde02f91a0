// A picture of a resulting mesh, for a quick look without a viewer.
#ifndef dexelMeshPreview_h
#define dexelMeshPreview_h

#include "dexelMesh.h"

namespace dexel::io
{

/** Returns the bytes of a PNG with three panels: `result` shaded from the front, shaded from behind, and cut by a
 * coronal plane. The cut also shows the outline of each of the `inputs`. */
std::string
DrawSurface(const Mesh & result, const std::vector<const Mesh *> & inputs, const Context & context = {});

/** Returns the bytes of a PNG that shows a mesh from the front and from behind, coloured by a length at each vertex,
 * above a colour scale. */
std::string
DrawVertexMap(const Mesh &               mesh,
              const std::vector<float> & values,
              const std::string &        title,
              const Context &            context = {});

} // namespace dexel::io

#endif
