#ifndef dexelOptionChecks_h
#define dexelOptionChecks_h

#include "dexelOptions.h"

namespace dexel::cli
{

/** Each option that a command takes, such as "--radius", and whether it was given. */
using Given = std::map<std::string, bool>;

/** Throws UsageError unless the options are complete and fit each other and the files. Adds to their notes. */
void
Check(const std::string & command, const Given & given, Options & options);

} // namespace dexel::cli

#endif
