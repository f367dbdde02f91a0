// What an ITK user would run today, on ITK's global number of threads.
#ifndef dexelPeers_h
#define dexelPeers_h

#include "dexelSuite.h"

namespace peers
{

void
MaurerAndThreshold(const suite::Mask * mask, double radius);

void
BinaryDilate(const suite::Mask * mask, double radius);

/** The least that any filter must do: fill a new image from the input, on huge pages and two threads. */
void
AllocateAndCopy(const suite::Mask * mask);

} // namespace peers

#endif
