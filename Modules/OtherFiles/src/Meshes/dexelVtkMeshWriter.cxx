// Writes .vtp and legacy .vtk files. VTK encodes them in memory, since its writers would miss a full disk.
#include "Meshes/dexelOtherMeshes.h"
#include "dexelPolyData.h"

#include <vtkPolyData.h>
#include <vtkPolyDataWriter.h>
#include <vtkXMLPolyDataWriter.h>

namespace dexel::io
{
namespace
{
using namespace detail;

/** Has one of VTK's writers encode the data in memory, and writes that to the file. */
template <typename TWriter>
void
WriteThrough(TWriter & writer, vtkPolyData * data, OutputFile & file)
{
  writer.SetInputData(data);
  writer.WriteToOutputStringOn();
  if (writer.Write() == 0)
  {
    throw FileError(file.GetPath(), "VTK could not encode the mesh; write it as .ply or .stl");
  }
  if constexpr (std::is_same_v<TWriter, vtkPolyDataWriter>)
  {
    file.Write({ writer.GetOutputString(), static_cast<std::size_t>(writer.GetOutputStringLength()) });
  }
  else
  {
    file.Write(writer.GetOutputString());
  }
}

vtkSmartPointer<vtkPolyData>
ToPolyDataWith(const Mesh & mesh, const VertexMap * map)
{
  auto data = ToPolyData(mesh);
  if (map != nullptr)
  {
    SetPointScalars(map->name.c_str(), map->values, *data);
  }
  return data;
}
} // namespace

void
WriteVtp(const Mesh & mesh, const VertexMap * map, OutputFile & file)
{
  const auto data = ToPolyDataWith(mesh, map);
  MarkAsLps(*data);
  vtkNew<vtkXMLPolyDataWriter> writer;
  writer->SetCompressionLevel(1);
  WriteThrough(*writer, data, file);
}

void
WriteLegacyVtk(const Mesh & mesh, const VertexMap * map, OutputFile & file)
{
  vtkNew<vtkPolyDataWriter> writer;
  writer->SetHeader(LpsMark);
  writer->SetFileTypeToBinary();
  // Few programs read version 5.1.
  writer->SetFileVersion(vtkDataWriter::VTK_LEGACY_READER_VERSION_4_2);
  WriteThrough(*writer, ToPolyDataWith(mesh, map), file);
}

} // namespace dexel::io
