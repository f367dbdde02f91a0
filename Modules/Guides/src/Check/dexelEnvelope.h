// What a tool can reach. Its "path" is the instrument in the planned position, to its full depth. Its "envelope" is the
// instrument in every position that its bore or slot allows, while the guide moves within its play.
#ifndef dexelEnvelope_h
#define dexelEnvelope_h

#include "Check/dexelDiscHull.h"
#include "Check/dexelStability.h"

namespace dexel::detail
{

/** A path or an envelope, as a union of convex parts. */
struct ToolVolume
{
  /** The parts before the entry, which start some way above the stop, and those past the entry. */
  std::vector<DiscHull> approach;
  std::vector<DiscHull> cutting;

  [[nodiscard]] std::vector<DiscHull>
  ListAll() const;
};

/** A tool's path, and its envelope, which holds the path. */
struct ToolReach
{
  ToolVolume path;
  ToolVolume envelope;
};

/** Returns what a tool can reach. `guided` are the depths between which its wall leads it. `play` is null if the
 * guide's play is not known, and the guide is then taken to sit still. `sidewaysPlay` is the tool's play as it is
 * reported, or 0 if that is not known. */
ToolReach
FindReach(const Tool & tool, const RealRun & guided, Play * play, double sidewaysPlay);

} // namespace dexel::detail

#endif
