// What a command line needs beyond well-formed values.
#ifndef dexelOptionChecks_h
#define dexelOptionChecks_h

#include "dexelOptions.h"

#include <set>

namespace dexel::cli
{

using OptionIds = std::vector<std::string_view>;

struct CommandSpec
{
  const char * name;
  const char * help;
  Command      kind;

  /** All options that it takes. */
  OptionIds options;

  /** Of each of these lists, at least one option must be given. */
  std::vector<OptionIds> required;
};

/** The ids of the options that were given. */
using Given = std::set<std::string, std::less<>>;

/** Throws UsageError unless the options are complete and fit each other and the files. Then fills in what follows from
 * them, and adds notes about those that have no effect. */
void
CheckAndComplete(const CommandSpec & command, const Given & given, Options & options);

} // namespace dexel::cli

#endif
