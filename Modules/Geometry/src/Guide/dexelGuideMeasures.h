#ifndef dexelGuideMeasures_h
#define dexelGuideMeasures_h

#include "dexelGuide.h"
#include "dexelTask.h"

namespace dexel::detail
{

/** A surface seats where it lies this near to the planned clearance, in millimetres. */
constexpr double SeatingTolerance = 0.03;

/** All but the crumbs and the warnings. Both meshes are in LPS. */
GuideReport
MeasureGuide(const Mesh & guide, const Mesh & anatomy, const GuidePlan & plan, const Task & task);

} // namespace dexel::detail

#endif
