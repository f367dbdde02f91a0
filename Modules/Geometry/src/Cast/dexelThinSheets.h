// Finds the walls and gaps of a solid that are too thin for its lattice.
#ifndef dexelThinSheets_h
#define dexelThinSheets_h

#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** Returns the thickness in millimetres of the walls and gaps that a contour of the solid would lose or pierce.
 * There is one value for each ray through them, in rising order. The result is empty if there are too few such rays
 * to matter. */
std::vector<double>
MeasureThinSheets(const SolidData & solid, const Task & task);

/** Gives a note with their typical thickness, if there are any. */
void
NoteThinSheets(const SolidData & solid, const Task & task);

} // namespace dexel::detail

#endif
