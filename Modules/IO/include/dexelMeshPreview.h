#ifndef dexelMeshPreview_h
#define dexelMeshPreview_h

#include "dexelMesh.h"

namespace dexel::io
{

/** A PNG: shaded from the front and from behind, then a coronal section with the outline of each input. */
std::string
DrawSurface(const Mesh & result, const std::vector<const Mesh *> & inputs, const Context & context = {});

} // namespace dexel::io

#endif
