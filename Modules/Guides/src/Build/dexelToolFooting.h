// Finds where a tool meets the rest of the guide: how far down its walls must go, and how far its channel.
#ifndef dexelToolFooting_h
#define dexelToolFooting_h

#include "Build/dexelSite.h"

namespace dexel::detail
{

/** Returns a tool's walls, carried past its entry until all of them that can stand on the base do. Returns nullopt if
 * none of them can. */
std::optional<Trimmed>
StandOnBase(const Tool & tool, const Site & site);

/** Returns the depth at which a channel has left the part of the guide that lies at its entry. A short gap does not
 * count, since a bumpy seat dips in and out of the channel. */
double
FindExit(const Channel & channel, const SolidData & guide, const Site & site);

} // namespace dexel::detail

#endif
