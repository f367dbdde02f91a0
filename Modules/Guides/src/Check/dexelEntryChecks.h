// Checks where each tool meets the anatomy: that its entry lies on the surface, and that it gets there freely.
#ifndef dexelEntryChecks_h
#define dexelEntryChecks_h

#include "Check/dexelInspection.h"
#include "Check/dexelRemarks.h"

namespace dexel::detail
{

/** Reports entry-off-surface, tool-reversed, tool-hits-anatomy, tool-detached, slot-direction and long-snap. */
void
CheckEntries(const Inspection & inspection, Remarks & remarks);

} // namespace dexel::detail

#endif
