#ifndef dexelGuideMeasures_h
#define dexelGuideMeasures_h

#include "Support/dexelTask.h"
#include "dexelGuide.h"

namespace dexel::detail
{

/** A surface seats where it lies this near to the planned clearance, in millimetres. */
constexpr double SeatingTolerance = 0.03;

/** Sets the clearance, the seating area, the thinnest wall, watertightness and the volume. Both meshes are in LPS, and
 * no edge of the guide is much longer than a cell.
 */
void
MeasureGuide(const Mesh & guide, const Mesh & anatomy, const GuidePlan & plan, GuideReport & report, const Task & task);

/** Whether the report's clearance is short of the plan's. */
inline bool
FallsShort(const GuideReport & report, const GuidePlan & plan)
{
  return report.smallestClearance < plan.clearance - SeatingTolerance;
}

/** Decimates the guide and measures it again, with a warning if that has cost it its clearance. */
void
DecimateGuide(Guide & guide, const Mesh & anatomy, const GuidePlan & plan, double tolerance, const Task & task);

} // namespace dexel::detail

#endif
