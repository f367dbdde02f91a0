#ifndef dexelPolicy_h
#define dexelPolicy_h

#include "dexelRules.h"

namespace dexel::detail
{

/** Where released front ends differ in whether they fail. One that does not fail gives a note. */
struct Policy
{
  /** Negative values in an image none of whose labels is chosen. */
  bool refusesNegativeIntegers;
  bool refusesNegativeFloats;

  /** None of the chosen labels is present. */
  bool refusesAllAbsent;

  /** --border with a mesh in, and --pad with a mesh out. */
  bool refusesIdleBorderAndPad;
};

const Policy &
PolicyOf(FrontEnd frontEnd);

/** A label as its pixel type shows it. */
std::string
ToText(Label label, PixelType type);

} // namespace dexel::detail

#endif
