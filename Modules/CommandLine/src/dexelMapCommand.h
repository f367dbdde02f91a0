// The commands that write a map, such as distance and thickness.
#ifndef dexelMapCommand_h
#define dexelMapCommand_h

#include "dexelCommands.h"

namespace dexel::cli
{

/** Runs a command whose operation makes a map. The image and the map are both held whole. */
Summary
RunMapCommand(const Options & options, const Outputs & outputs, const Context & context);

} // namespace dexel::cli

#endif
