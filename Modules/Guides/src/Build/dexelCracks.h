// Closes the cracks and small holes of a surface scan. The patient has none there, so a guide must not reach into them.
#ifndef dexelCracks_h
#define dexelCracks_h

#include "Build/dexelIndexedMesh.h"

namespace dexel::detail
{

/** Adds triangles to the scan that span its gaps of up to 6 mm. Only edges within `window` count as open. Returns a
 * point of each open edge that is left, which belongs to the scan's end or to a wide hole. */
std::vector<Vector>
SpanCracks(IndexedMesh & scan, const Bounds & window);

} // namespace dexel::detail

#endif
