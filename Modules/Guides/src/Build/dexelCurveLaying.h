// Lays the outline of a pad onto the anatomy, as a plan of version 2 asks.
#ifndef dexelCurveLaying_h
#define dexelCurveLaying_h

#include "Build/dexelFrame.h"
#include "dexelGuidePlan.h"

namespace dexel::detail
{

/** Returns the curve with each point moved to the nearest place of the anatomy, and with points added between them so
 * that its sides follow the surface. They span crevices that are too narrow for the base, whose outer face stands
 * `reach` off the anatomy. All is in LPS, and `frame` is that of the insertion. Throws Error for a point over 5 mm from
 * the surface, which it names as a field of `padName`. */
CurveFootprint
LayCurve(const CurveFootprint & curve,
         const std::string &    padName,
         const Mesh &           anatomy,
         const Frame &          frame,
         double                 reach);

} // namespace dexel::detail

#endif
