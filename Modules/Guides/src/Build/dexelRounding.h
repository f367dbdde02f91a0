// Gives a guide its minimum wall and its round rims, by a morphological opening: only that is kept which a ball of the
// wall's diameter can cover from inside.
#ifndef dexelRounding_h
#define dexelRounding_h

#include "Build/dexelCarving.h"

namespace dexel::detail
{

/** Returns what balls of this diameter cover from inside the solid, and a little more. The solid's intersection with it
 * is the opening, in which every face that stays is exactly where it was.
 *
 * The `cuts`, which are with shapes only, are made first. Walls as thick as `largest` are always spared. The balls are
 * placed on rays that are at least `leastStep` millimetres apart. */
SolidData
CoverWithBalls(const SolidData &                solid,
               const std::vector<CarvingStep> & cuts,
               double                           diameter,
               double                           largest,
               double                           leastStep,
               const Task &                     task);

} // namespace dexel::detail

#endif
