// The parsers of PLY, OFF and OBJ. Each takes a file's bytes, and throws Error if it cannot read them.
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

/** The comment by which 3D Slicer knows the coordinate system of a file that we write. */
constexpr const char * LpsMark = "dexel output. SPACE=LPS";

/** Each OBJ file that we write has a comment that starts so and gives its number of faces. The format has no other way
 * to show that a file was cut short. */
constexpr std::string_view ObjFaceCountMark = "# faces: ";

} // namespace dexel::io

#endif
