// Measures and checks a guide, and fills its report.
#ifndef dexelFindings_h
#define dexelFindings_h

#include "Check/dexelInspection.h"
#include "dexelGuide.h"

namespace dexel::detail
{

/** Returns the whole report of the inspection's body. Throws Error if the guide has no seat, or if the plan accepts a
 * finding that the guide does not have. */
GuideReport
CheckGuide(const Inspection & inspection, const Task & task);

/** Returns what can be told without measuring the body's surface: its pieces, and where its tools go. */
GuideReport
CheckDraft(const Inspection & inspection, const Task & task);

/** Moves the findings that the report's plan accepts to `accepted`, and lists the messages of the rest
 * in `warnings`. */
void
SettleFindings(GuideReport & report);

} // namespace dexel::detail

#endif
