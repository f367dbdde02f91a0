// Checks what each tool can reach against all that lies round it. Whatever a tool is not meant to cut is protected.
#ifndef dexelReachChecks_h
#define dexelReachChecks_h

#include "Check/dexelRemarks.h"
#include "Check/dexelSurroundings.h"

namespace dexel::detail
{

/** Sets each tool's `passes`, `distances` and `keepOutDistance`. Reports near-protected, near-keep-out, tools-cross,
 * handpiece, breaks-out and past-far-side. `reaches` and the report's tools are in the order of the inspection's. */
void
CheckReaches(const Inspection &             inspection,
             const Surroundings &           surroundings,
             const std::vector<ToolReach> & reaches,
             GuideReport &                  report,
             const Task &                   task);

} // namespace dexel::detail

#endif
