// What the program prints about a mesh and about a guide. Each text ends its last line.
#ifndef dexelMeshText_h
#define dexelMeshText_h

#include "dexelGuide.h"

namespace dexel::cli
{

/** Returns what `dexel info` says of a mesh, as lines of text. */
std::string
Describe(const Mesh & mesh);

/** Returns the same as one JSON object. */
std::string
DescribeAsJson(const Mesh & mesh);

/** Returns a guide's figures, and what is unchecked, as lines of text. Its findings are only counted. */
std::string
Describe(const GuideReport & report);

} // namespace dexel::cli

#endif
