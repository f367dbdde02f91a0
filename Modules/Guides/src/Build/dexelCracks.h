#ifndef dexelCracks_h
#define dexelCracks_h

#include "Build/dexelIndexedMesh.h"

namespace dexel::detail
{

/** Spans the cracks and small holes of a scan, where the patient has none and a guide must not reach in. Only edges
 * within `window` count as open. Returns a point of each that is left: the scan's end, and its wide holes. */
std::vector<Vector>
SpanCracks(IndexedMesh & scan, const Bounds & window);

} // namespace dexel::detail

#endif
