#ifndef dexelGuideLayout_h
#define dexelGuideLayout_h

#include "Build/dexelConvex.h"
#include "Build/dexelFrame.h"
#include "dexelGuidePlan.h"

namespace dexel::detail
{

/** A sleeve or a slot. */
struct Tool
{
  /** As in the plan. */
  std::string name;

  Convex              body;
  std::vector<Convex> cuts;
};

/** The shapes of a plan, in a frame along its insertion. */
struct GuideLayout
{
  /** Throws Error for a plan that is not valid, or has a size that its spacing cannot show. */
  explicit GuideLayout(const GuidePlan & plan);

  /** Holds all the anatomy that can shape the guide. It has no bound against the insertion. */
  [[nodiscard]] Bounds
  GetInfluence() const;

  Frame frame;

  /** How far the base stands off the bone. */
  double reach;

  /** The footprint is one of these two. */
  std::optional<Convex> solid;
  std::vector<Vector>   curve;

  Bounds            footprintBounds;
  std::vector<Tool> tools;
  Bounds            toolBounds;
};

} // namespace dexel::detail

#endif
