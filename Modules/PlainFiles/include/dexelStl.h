// Reads STL, as text or in binary.
#ifndef dexelStl_h
#define dexelStl_h

#include "dexelParsedMesh.h"

namespace dexel::io
{

/** Returns the facets in the bytes of an STL file, as they are. Throws Error if the file is truncated or damaged. */
ParsedMesh
ParseStl(std::string bytes, const Context & context);

} // namespace dexel::io

#endif
