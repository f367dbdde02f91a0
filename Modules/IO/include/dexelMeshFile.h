#ifndef dexelMeshFile_h
#define dexelMeshFile_h

#include "dexelMesh.h"
#include "dexelOutputFile.h"

// STL, PLY, OBJ, VTP and VTK, picked by the extension. Every failure is a FileError.
namespace dexel::io
{

/** In LPS: a file marked SPACE=RAS is converted. Polygons and strips become triangles. */
Mesh
ReadMesh(const std::string & path, const Context & context = {});

/** Marked SPACE=LPS, where 3D Slicer looks for it. Only VTP and VTK keep labels. The caller commits the file. */
void
WriteMesh(const Mesh & mesh, OutputFile & file, const Context & context = {});

} // namespace dexel::io

#endif
