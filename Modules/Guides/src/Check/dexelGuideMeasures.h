#ifndef dexelGuideMeasures_h
#define dexelGuideMeasures_h

#include "Build/dexelSite.h"
#include "Check/dexelStability.h"
#include "dexelGuide.h"

namespace dexel::detail
{

/** A surface seats where it lies this near to the planned clearance, in millimetres. */
constexpr double SeatingTolerance = 0.03;

/** What the findings need beyond the report, in the site's frame. */
struct Measures
{
  std::vector<SeatPoint> seat;
  Vector                 tightestAt{};

  /** Each stands for this much surface. */
  std::vector<Vector> thinPlaces;
  double              areaOfPlace = 0;
};

/** Sets the report's clearance, seating area, thinnest wall and thin places. The guide is in the site's frame. */
Measures
MeasureSurface(const IndexedMesh & guide,
               const Site &        site,
               const GuidePlan &   plan,
               GuideReport &       report,
               const Task &        task);

} // namespace dexel::detail

#endif
