// Reads the value of an option from the command line.
#ifndef dexelOptionValues_h
#define dexelOptionValues_h

#include "dexelOptions.h"

namespace dexel::cli
{

/** Returns the value that `text` stands for, by the option's type. Throws UsageError, which names the option. */
detail::OptionValue
ParseValue(const detail::OptionSpec & option, const std::string & text);

} // namespace dexel::cli

#endif
