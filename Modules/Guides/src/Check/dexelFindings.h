#ifndef dexelFindings_h
#define dexelFindings_h

#include "Build/dexelBody.h"
#include "dexelGuide.h"

namespace dexel::detail
{

/** Reports what can be told without measuring the guide's surface: its pieces, and where its tools go. The plan is
 * report.plan, and the anatomy is the whole of it, in LPS. */
void
CheckPlan(const Body &              body,
          const Site &              site,
          const std::vector<Tool> & tools,
          const Mesh &              anatomy,
          GuideReport &             report);

/** Adds all that is measured on the surface, which is in LPS, to a report from CheckPlan. */
void
CheckSurface(const Mesh &              guide,
             const Site &              site,
             const std::vector<Tool> & tools,
             GuideReport &             report,
             const Task &              task);

} // namespace dexel::detail

#endif
