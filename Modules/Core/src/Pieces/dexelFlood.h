// Finds the holes of a mask, by flooding its background from the image's border.
#ifndef dexelFlood_h
#define dexelFlood_h

#include "Storage/dexelBits.h"
#include "dexelPieces.h"

namespace dexel::detail
{

/** Returns the background voxels that cannot be reached from the border of an image of this dimension. Of `holes`, only
 * `connectivity` and `perSlice` are used. */
Bits
FindEnclosed(const Bits & mask, unsigned int dimension, const Holes & holes, const Task & task);

} // namespace dexel::detail

#endif
