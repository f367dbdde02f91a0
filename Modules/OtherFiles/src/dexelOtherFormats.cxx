// Enters all formats of this module among the optional ones. For a mesh, the extension picks the reader or writer.
#include "dexelOtherFormats.h"

#include "Images/dexelOtherImages.h"
#include "Mesh/dexelTopology.h"
#include "Meshes/dexelOtherMeshes.h"
#include "Support/dexelTask.h"
#include "dexelOptionalFormats.h"

namespace dexel::io
{
namespace
{
ParsedMesh
ParseOtherMesh(const std::string & path, std::string bytes, const Context & context)
{
  if (HasExtension(path, ".3mf"))
  {
    return Parse3mf(std::move(bytes), context);
  }
  return HasExtension(path, ".vtk") ? ReadLegacyVtk(path, bytes) : ReadVtp(path, bytes);
}

void
WriteOtherMesh(const Mesh & mesh, const VertexMap * map, OutputFile & file, const Context & context)
{
  const std::string & path = file.GetPath();
  if (HasExtension(path, ".vtp"))
  {
    WriteVtp(mesh, map, file);
  }
  else if (HasExtension(path, ".vtk"))
  {
    WriteLegacyVtk(mesh, map, file);
  }
  else
  {
    // In 3MF, only shared vertices join triangles.
    const detail::Task task(detail::Quietly(context));
    Naming(path, [&] { file.Write(Encode3mf(detail::Weld(mesh, task), LpsMark)); });
  }
}
} // namespace

void
AddOtherFormats()
{
  AddTiffFormat();
  OptionalFormats & formats = GetOptionalFormats();
  formats.openWithItk = OpenWithItk;
  formats.openVtkImage = OpenVtkImage;
  formats.parseMesh = ParseOtherMesh;
  formats.writeMesh = WriteOtherMesh;
}

} // namespace dexel::io
