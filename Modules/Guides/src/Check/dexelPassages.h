// Follows a tool's planned path through the patient: what it passes through, and where it leaves the bone.
#ifndef dexelPassages_h
#define dexelPassages_h

#include "Check/dexelRemarks.h"
#include "Check/dexelSurroundings.h"

namespace dexel::detail
{

/** Returns each label on the path, by the depth at which the path enters it. A closed anatomy with no labels is listed
 * as a whole. An open scan is not, since nothing is known under it. */
std::vector<ToolPassage>
ListPassages(const Tool & tool, const Inspection & inspection, const Surroundings & surroundings);

/** Reports breaks-out and past-far-side. The labels in `cuts` count as bone, since the tool is meant to be in them. */
void
CheckExits(const Tool &               tool,
           const ToolReach &          reach,
           const std::vector<Label> & cuts,
           const Inspection &         inspection,
           const Surroundings &       surroundings,
           Remarks &                  remarks);

/** Returns the bone beyond the tool's tip, along its axis. It is 0 if the tip is outside the bone. Returns nullopt if
 * the tool has no depth, or the bone has no far side. */
std::optional<double>
MeasureBoneLeft(const Tool & tool, const Inspection & inspection);

} // namespace dexel::detail

#endif
