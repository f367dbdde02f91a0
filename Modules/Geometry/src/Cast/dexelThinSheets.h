#ifndef dexelThinSheets_h
#define dexelThinSheets_h

#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** The thickness in millimetres, at each ray and in rising order, of the walls and gaps that a contour of the solid
 * would lose or pierce. It is empty if there are too few such rays to matter. */
std::vector<double>
MeasureThinSheets(const SolidData & solid, const Task & task);

/** Gives a note if there are any. */
void
NoteThinSheets(const SolidData & solid, const Task & task);

} // namespace dexel::detail

#endif
