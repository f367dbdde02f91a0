// SHA-256 digests of what a guide was made from, in hexadecimal. They tie a signed report to one part.
#ifndef dexelChecksums_h
#define dexelChecksums_h

#include "dexelGuidePlan.h"

namespace dexel::detail
{

/** Returns the digest of the bytes of a text. */
std::string
HashText(const std::string & text);

/** Returns the digest of the vertices as 32-bit floats, which is how mesh files hold them, and then of the triangles as
 * 32-bit integers. Both are in the machine's byte order. */
std::string
HashMesh(const Mesh & mesh);

/** Returns the digest of each layer's grid and of its runs of voxels. */
std::string
HashImage(const NamedLabels & image);

} // namespace dexel::detail

#endif
