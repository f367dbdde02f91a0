// Turns the options of a dilation, erosion, opening, closing or shell into what the engines take.
#ifndef dexelOffsetPlan_h
#define dexelOffsetPlan_h

#include "Margins/dexelMeasuredMorphology.h"
#include "dexelStep.h"

namespace dexel::detail
{

/** An offset as one Morphology, or as the difference of two. Neither chooses labels or has a mask. */
struct OffsetPlan
{
  Morphology outer;

  /** The engines' shells take balls only. So a shell with margins is one dilation or erosion, less this one. */
  std::optional<Morphology> inner{};

  Measuring measuring{};

  /** Returns whether distances are measured between voxel centres, and rounded as docs/rules.md defines. */
  [[nodiscard]] bool
  IsByVoxelCentres() const
  {
    return !measuring.fromSurface && !measuring.roundOutward;
  }

  /** Returns the dilation or erosion whose margin the offset delivers, if any. For a shell that lies outside the
   * surface, such as a ring round a target, that is the dilation to its outer face. */
  [[nodiscard]] std::optional<Morphology>
  FindMargin() const;

  /** Returns a box that holds all that labels within `bounds` can grow to. */
  [[nodiscard]] Box
  FindGrowth(const Box & bounds, const Grid & grid) const;
};

/** Returns whether all the lengths of a shape are zero. */
bool
IsNothing(const Shape & shape);

/** Returns the plan of a step that is an offset. Throws Error if the faces of a shell are out of order. */
OffsetPlan
PlanOffset(const Step & step);

} // namespace dexel::detail

#endif
