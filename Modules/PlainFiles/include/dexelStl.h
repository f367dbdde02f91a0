// Reads STL, as text or in binary. The program and the Python package both read it with this.
#ifndef dexelStl_h
#define dexelStl_h

#include "dexelParsedMesh.h"

namespace dexel::io
{

/** Returns the facets in the bytes of an STL file, as they are. Throws Error if the file is truncated or damaged. */
ParsedMesh
ParseStl(std::string bytes, const Context & context);

/** Returns the mesh in the bytes of an STL file, in LPS millimetres. A file that is marked SPACE=RAS is converted.
 * Notes and errors start with the file's `name`. Throws Error if the file is truncated, damaged or empty. */
Mesh
ReadStl(std::string bytes, const std::string & name, const Context & context = {});

} // namespace dexel::io

#endif
