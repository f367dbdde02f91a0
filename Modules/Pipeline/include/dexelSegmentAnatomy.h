// A segmentation as the anatomy of a guide.
#ifndef dexelSegmentAnatomy_h
#define dexelSegmentAnatomy_h

#include "dexelGuide.h"
#include "dexelSegments.h"

namespace dexel::detail
{

/** Returns the segments as labels. A plan names a segment by its value, so one whose value an earlier segment has gets
 * a new one, with a note. */
DEXEL_EXPORT GuideAnatomy
ToGuideAnatomy(const Segmentation & segmentation, const Context & context);

} // namespace dexel::detail

#endif
