#ifndef dexelRounding_h
#define dexelRounding_h

#include "Build/dexelCarving.h"

namespace dexel::detail
{

/** What balls of this diameter cover from inside the solid, after `cuts` with shapes, and a little more. Its
 * intersection with the solid is the opening, with every face that stays exactly where it was. Walls as thick as
 * `largest` are always spared. The balls are placed on rays `leastStep` apart, or more. The grid is as for
 * CastLevelSet. */
SolidData
CoverWithBalls(const SolidData &                solid,
               const std::vector<CarvingStep> & cuts,
               double                           diameter,
               double                           largest,
               double                           leastStep,
               const Task &                     task);

} // namespace dexel::detail

#endif
