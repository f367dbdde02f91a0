// Measures the finished surface of a guide: where it rests on the anatomy, how near it comes, and how thin it gets.
#ifndef dexelGuideMeasures_h
#define dexelGuideMeasures_h

#include "Build/dexelSite.h"
#include "Check/dexelStability.h"
#include "dexelGuide.h"

namespace dexel::detail
{

/** A point of the surface that has thin material under it, and the square millimetres that it stands for. */
struct ThinPlace
{
  Vector point;
  double area;
};

/** Returns the area that some thin places stand for together. */
double
SumAreas(const std::vector<ThinPlace> & places);

/** A surface counts as seat where it lies this near to the planned clearance, in millimetres. */
constexpr double SeatingTolerance = 0.03;

/** What the findings need beyond the report, in the site's frame. */
struct Measures
{
  std::vector<SeatPoint> seat;

  /** The point of the guide that is nearest to the anatomy. */
  Vector tightestAt{};

  /** The samples that lie over thin material, and the square millimetres that each sample stands for. */
  std::vector<ThinPlace> thinPlaces;
  double                 areaOfSample = 0;
};

/** Sets the report's clearance, seating area, thinnest wall and thin area. The report has its plan set, and the guide
 * is in the site's frame. The strokes of its `letters` are no walls. Throws Error if the guide has no seat. */
Measures
MeasureSurface(const IndexedMesh &              guide,
               const std::optional<SolidData> & letters,
               const Site &                     site,
               GuideReport &                    report,
               const Task &                     task);

} // namespace dexel::detail

#endif
