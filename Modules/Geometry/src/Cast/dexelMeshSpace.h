#ifndef dexelMeshSpace_h
#define dexelMeshSpace_h

#include "dexelMesh.h"

namespace dexel::detail
{

/** What to tell the user if a mesh misses an image that it would lie on as RAS, as many tools write it unmarked.
 * Otherwise empty. */
std::string
SuspectRas(const Mesh & mesh, const Grid & grid);

} // namespace dexel::detail

#endif
