// Notices a mesh whose coordinates are RAS though it was read as LPS. Many tools write RAS without marking the file.
#ifndef dexelMeshSpace_h
#define dexelMeshSpace_h

#include "dexelMesh.h"

#include <optional>

namespace dexel::detail
{

/** Returns a message with the code suspect-ras if the mesh misses the image on `grid`, but would lie on it if its
 * coordinates were RAS. Returns nullopt otherwise. */
std::optional<Message>
CheckMeshSpace(const Mesh & mesh, const Grid & grid);

} // namespace dexel::detail

#endif
