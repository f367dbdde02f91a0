#ifndef dexelFlood_h
#define dexelFlood_h

#include "Storage/dexelBits.h"
#include "dexelPieces.h"

namespace dexel::detail
{

/** The background that cannot be reached from the image's border. Only `connectivity` and `perSlice` count. */
Bits
FindEnclosed(const Bits & mask, unsigned int dimension, const Holes & holes, const Task & task);

} // namespace dexel::detail

#endif
