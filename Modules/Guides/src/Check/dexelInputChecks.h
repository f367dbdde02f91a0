// Checks that a guide's inputs lie in one space, and says what they cannot show.
#ifndef dexelInputChecks_h
#define dexelInputChecks_h

#include "Check/dexelInspection.h"
#include "Check/dexelRemarks.h"
#include "Check/dexelStability.h"

namespace dexel::detail
{

/** Notes far-keep-out for each keep-out or protected mesh that lies far from the anatomy, and so guards nothing. */
void
NoteFarMeshes(const Inspection & inspection, Remarks & remarks);

/** Reports wrong-space for each mesh of the plan that seems to be in RAS where LPS was expected, or the reverse. */
void
CheckMeshSpaces(const Inspection & inspection, Remarks & remarks);

/** For a plan with `bone`, reports not-registered if the seat does not lie on that bone's surface. */
void
CheckRegistration(const std::vector<SeatPoint> & seat, const IndexedMesh & bone, Remarks & remarks);

/** Adds to `unchecked` what the plan and the anatomy leave unknown. `names` are those of the labels. */
void
ListUnknowns(const Inspection & inspection, const std::map<Label, std::string> & names, Remarks & remarks);

} // namespace dexel::detail

#endif
