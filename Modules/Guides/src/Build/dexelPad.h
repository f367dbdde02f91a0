#ifndef dexelPad_h
#define dexelPad_h

#include "Build/dexelConvex.h"
#include "Build/dexelFrame.h"
#include "dexelGuidePlan.h"

namespace dexel::detail
{

/** One part of the footprint, in a frame along the insertion. */
struct Pad
{
  /** `reach` is how far the base stands off the bone. Throws Error for a curve that encloses nothing. */
  Pad(const GuidePad & planned, std::string key, const Frame & frame, double reach);

  /** For a curve, whether its bounds do. */
  [[nodiscard]] bool
  Holds(const Vector & point) const;

  [[noreturn]] void
  Refuse() const;

  std::string name;

  /** Whether the plan has keep-outs, which may be why the pad holds nothing. */
  bool mayBeKeptOut = false;

  /** It is one of these two. */
  std::optional<Convex> solid;
  std::vector<Vector>   curve;

  /** A curve's have no end against the insertion. */
  Bounds bounds;
};

std::vector<Pad>
ListPads(const GuidePlan & plan, const Frame & frame);

} // namespace dexel::detail

#endif
