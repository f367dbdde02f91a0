// The parsers of the mesh formats other than STL. Each takes a file's bytes, and throws Error if it cannot read them.
#ifndef dexelMeshFormats_h
#define dexelMeshFormats_h

#include "dexelFiles.h"
#include "dexelParsedMesh.h"

namespace dexel::io
{

ParsedMesh
ParsePly(std::string bytes);
ParsedMesh
ParseOff(std::string bytes);
ParsedMesh
ParseObj(std::string bytes);

/** This one may have to subtract one solid from another, on the context's threads. */
ParsedMesh
Parse3mf(std::string bytes, const Context & context);

// These two check the bytes, and then let VTK read the file at `path`.
ParsedMesh
ReadLegacyVtk(const std::string & path, std::string_view bytes);
ParsedMesh
ReadVtp(const std::string & path, std::string_view bytes);

/** Returns the bytes of a 3MF file that holds the mesh as one object, with a `description` in plain words. Only
 * triangles that share their vertices are joined there. */
std::string
Encode3mf(const Mesh & mesh, const std::string & description);

/** Each OBJ file that we write has a comment that starts so and gives its number of faces. The format has no other way
 * to show that a file was cut short. */
constexpr std::string_view ObjFaceCountMark = "# faces: ";

} // namespace dexel::io

#endif
