// Raises a plan's marks as lettering on the outer face of a guide.
#ifndef dexelRaisedMarks_h
#define dexelRaisedMarks_h

#include "Build/dexelSite.h"

namespace dexel::detail
{

/** How far letters stand out of the face, in millimetres. */
constexpr double LetterRelief = 0.6;

/** Returns the letters of all the plan's marks, as a solid that reaches a little way into the guide. No letter touches
 * the seat or any of the `keptClear` shapes, which are the bores, the slots and the space over the stops. Throws Error,
 * naming the mark, if one is far from the guide, finds no room on it, or has a character that the font lacks. */
SolidData
RaiseMarks(const SolidData &           guide,
           const Site &                site,
           const std::vector<Convex> & keptClear,
           const GuidePlan &           plan,
           const Task &                task);

} // namespace dexel::detail

#endif
