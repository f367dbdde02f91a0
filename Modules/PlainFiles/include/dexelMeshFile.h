// Reads and writes meshes as STL, PLY, OBJ, OFF, 3MF, VTP and VTK. The extension picks the format. Every failure is a
// FileError.
#ifndef dexelMeshFile_h
#define dexelMeshFile_h

#include "dexelOutputFile.h"
#include "dexelParsedMesh.h"

namespace dexel::io
{

/** Returns the triangles of a file in LPS millimetres. Polygons and strips are split into triangles. A file that is
 * marked SPACE=RAS is converted, and `unmarked` gives the space of a file that has no such mark. */
Mesh
ReadMesh(const std::string & path, const Context & context = {}, MeshSpace unmarked = MeshSpace::LPS);

/** Throws FileError if this build cannot write the mesh format that the extension names. */
void
RequireMeshFormat(const std::string & path);

/** Writes a mesh, with the mark SPACE=LPS where 3D Slicer looks for it. Only VTP and VTK keep labels. The caller
 * commits the file. */
void
WriteMesh(const Mesh & mesh, OutputFile & file, const Context & context = {});

/** A number for each vertex of a mesh, and what it is called. */
struct VertexMap
{
  std::string                name;
  const std::vector<float> & values;
};

/** Writes a mesh as WriteMesh does, with the map as its point scalars. The file must be a VTP, VTK or PLY. */
void
WriteVertexMap(const Mesh & mesh, const VertexMap & map, OutputFile & file, const Context & context = {});

} // namespace dexel::io

#endif
