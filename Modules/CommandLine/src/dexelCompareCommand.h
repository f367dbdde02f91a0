// `dexel compare`, which prints figures and writes no file.
#ifndef dexelCompareCommand_h
#define dexelCompareCommand_h

#include "dexelCommands.h"

namespace dexel::cli
{

/** Compares two label images or segmentations. The summary's report has a row for each label or segment. */
Summary
RunCompareCommand(const Options & options, const Context & context);

} // namespace dexel::cli

#endif
