// The pads of a footprint, which say where a guide's base rests on the anatomy.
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
  /** `key` is the pad's name in messages, and `reach` is how far the base's outer face stands off the anatomy. Throws
   * Error for a curve that encloses nothing. */
  Pad(const GuidePad & planned, std::string key, const Frame & frame, double reach);

  /** Whether the pad holds a point. For a curve, it tells only whether its bounds do. */
  [[nodiscard]] bool
  Holds(const Vector & point) const;

  /** Throws the Error which says that the pad misses the anatomy. */
  [[noreturn]] void
  Refuse() const;

  std::string name;

  /** Whether the plan has keep-outs, which may be why the pad holds nothing. */
  bool mayBeKeptOut = false;

  /** The pad is either a box or ball, or the corners of a curve. */
  std::optional<Convex> solid;
  std::vector<Vector>   curve;

  /** A box that holds the pad. That of a curve has no end against the insertion. */
  Bounds bounds;
};

/** Returns a plan's pads in a frame. */
std::vector<Pad>
ListPads(const GuidePlan & plan, const Frame & frame);

} // namespace dexel::detail

#endif
