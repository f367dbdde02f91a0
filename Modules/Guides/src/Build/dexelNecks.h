// Finds the pads and tools that hang on the rest of a guide by a narrow neck, which would bend or break in use.
#ifndef dexelNecks_h
#define dexelNecks_h

#include "Build/dexelCarving.h"

namespace dexel::detail
{

/** A neck is weak if a ball of this share of the plan's thickness, as its diameter, cannot pass through it. */
constexpr double NeckShare = 0.5;

/** A pad or a tool, which must be held firmly to all the others. */
struct Anchor
{
  std::string name;
  Convex      region;
  bool        isTool;
};

/** Returns the anchors that such a ball cannot reach from the guide's main part while it stays inside the guide. Of
 * those that hang on the same neck, it returns the first. The guide is `solid` after the carving `steps`, and its bores
 * and slots are filled. */
std::vector<Anchor>
FindWeaklyHeld(const SolidData &                solid,
               const std::vector<CarvingStep> & steps,
               const std::vector<Anchor> &      anchors,
               double                           thickness,
               const Task &                     task);

} // namespace dexel::detail

#endif
