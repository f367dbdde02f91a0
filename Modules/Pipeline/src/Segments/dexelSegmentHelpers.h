// Small pieces that the rules for segments share.
#ifndef dexelSegmentHelpers_h
#define dexelSegmentHelpers_h

#include "dexelSegments.h"

namespace dexel::detail
{

/** Returns only these labels of a layer. Unlike Labels::Select, it keeps nothing for an empty list. */
Labels
KeepOnly(const Labels & layer, const std::vector<Label> & labels, const Context & context);

/** Returns the segments' names in quotes, for a message. A long list is cut short. */
std::string
ListNames(const std::vector<Segment> & segments);

/** Returns whether two names are the same but for the case of ASCII letters and for spaces at their ends. */
bool
AreNearlyEqual(const std::string & a, const std::string & b);

/** Removes the layers that hold no segment, and numbers the rest anew. One layer always stays. */
void
DropUnusedLayers(Segmentation & segmentation);

} // namespace dexel::detail

#endif
