// The readers and writers of 3MF and of VTK's mesh formats. Each throws Error.
#ifndef dexelOtherMeshes_h
#define dexelOtherMeshes_h

#include "Meshes/dexelMeshFormats.h"
#include "dexelMeshFile.h"

namespace dexel::io
{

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

// In these two, `map` may be null.
void
WriteVtp(const Mesh & mesh, const VertexMap * map, OutputFile & file);
void
WriteLegacyVtk(const Mesh & mesh, const VertexMap * map, OutputFile & file);

} // namespace dexel::io

#endif
