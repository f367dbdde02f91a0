// Checks the printed part itself: that it is one strong piece, that it leads its tools, and that it sits firmly.
#ifndef dexelPartChecks_h
#define dexelPartChecks_h

#include "Check/dexelGuideMeasures.h"
#include "Check/dexelInspection.h"
#include "Check/dexelRemarks.h"
#include "Check/dexelToolMeasures.h"

namespace dexel::detail
{

/** Reports pieces, weak-neck, and thin-wall for a base that is thin all over. None of these needs a
 * measured surface. */
void
CheckStrength(const Inspection & inspection, Remarks & remarks);

/** Reports tool-breached and short-guidance. */
void
CheckWalls(const Tool & tool, const ToolWalls & walls, const GuidePlan & plan, Remarks & remarks);

/** Reports unstable, given the number of free motions with and without the hold of the scan's bumps. */
void
CheckFreeMotions(int withBumps, int withoutBumps, double scanError, Remarks & remarks);

/** Reports loose. `play` is nullopt if it has no bound, and `isUnstable` says whether that has been reported. */
void
CheckPlay(const Tool & tool, std::optional<double> play, bool isUnstable, const GuidePlan & plan, Remarks & remarks);

/** Reports clearance, thin-wall and open-edge, and sets the report's `thinPlaces`. The guide is in the site's frame. */
void
CheckSurface(const IndexedMesh & guide, const Measures & measures, const Site & site, GuideReport & report);

/** Reports overlaps-label for each label of an image that the guide, in LPS, runs into, but for those `ignored`. */
void
CheckOverlaps(const Mesh &               guide,
              const NamedLabels &        image,
              const std::vector<Label> & ignored,
              GuideReport &              report,
              const Context &            context);

} // namespace dexel::detail

#endif
