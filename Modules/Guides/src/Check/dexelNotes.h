#ifndef dexelNotes_h
#define dexelNotes_h

#include "Build/dexelSite.h"
#include "dexelGuide.h"

namespace dexel::detail
{

/** Adds notes on the tools' paths and the keep-outs to a report from CheckPlan. `given` is the plan before its entries
 * snapped, and the anatomy is the whole of it, in LPS. */
void
NoteDoubtsOfPlan(const GuidePlan &         given,
                 const Site &              site,
                 const std::vector<Tool> & tools,
                 const Mesh &              anatomy,
                 GuideReport &             report);

/** The same from the guide's surface, in the site's frame, once its tools are measured. */
void
NoteDoubtsOfSurface(const IndexedMesh &       guide,
                    const Site &              site,
                    const std::vector<Tool> & tools,
                    GuideReport &             report);

} // namespace dexel::detail

#endif
