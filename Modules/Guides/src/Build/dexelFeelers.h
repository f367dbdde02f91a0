#ifndef dexelFeelers_h
#define dexelFeelers_h

#include "Build/dexelSite.h"

namespace dexel::detail
{

/** A tool's walls, carried past its entry until all of them that can stand on the base do; none if none can. */
std::optional<Trimmed>
StandOnBase(const Tool & tool, const Site & site);

/** The depth at which a channel has left the part of the guide that lies at its entry. A short gap does not count,
 * since a bumpy seat dips in and out of the channel. */
double
FindExit(const Channel & channel, const SolidData & guide, const Site & site);

} // namespace dexel::detail

#endif
