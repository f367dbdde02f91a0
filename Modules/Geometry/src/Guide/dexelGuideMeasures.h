#ifndef dexelGuideMeasures_h
#define dexelGuideMeasures_h

#include "dexelGuide.h"
#include "dexelTask.h"

namespace dexel::detail
{

/** A surface seats where it lies this near to the planned clearance, in millimetres. */
constexpr double SeatingTolerance = 0.03;

/** Fills in the clearance, the seating area, the thinnest wall, watertightness and the volume. Both meshes are in LPS.
 */
void
MeasureGuide(const Mesh & guide, const Mesh & anatomy, const GuidePlan & plan, GuideReport & report, const Task & task);

} // namespace dexel::detail

#endif
