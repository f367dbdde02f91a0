#ifndef dexelMeshFile_h
#define dexelMeshFile_h

#include "dexelMesh.h"
#include "dexelOutputFile.h"

// STL, PLY, OBJ, OFF, 3MF, VTP and VTK, picked by the extension. Every failure is a FileError.
namespace dexel::io
{

enum class MeshSpace
{
  LPS,
  RAS
};

/** In LPS: a file marked SPACE=RAS is converted, as is one without a mark if `unmarked` says so. Polygons and strips
 * become triangles. */
Mesh
ReadMesh(const std::string & path, const Context & context = {}, MeshSpace unmarked = MeshSpace::LPS);

/** Marked SPACE=LPS, where 3D Slicer looks for it. Only VTP and VTK keep labels. The caller commits the file. */
void
WriteMesh(const Mesh & mesh, OutputFile & file, const Context & context = {});

} // namespace dexel::io

#endif
