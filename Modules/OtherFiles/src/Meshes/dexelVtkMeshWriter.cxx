// Writes .vtp and legacy .vtk files. VTK encodes them in memory, since its writers would miss a full disk.
#include "Images/dexelDeflate.h"
#include "Meshes/dexelOtherMeshes.h"
#include "dexelPolyData.h"

#include <vtkCellArray.h>
#include <vtkPolyData.h>
#include <vtkPolyDataWriter.h>
#include <vtkXMLPolyDataWriter.h>
#include <vtkZLibDataCompressor.h>

namespace dexel::io
{
namespace
{
using namespace detail;

/** Makes zlib's streams with the compressor that the image formats use, which is several times as fast. It keeps the
 * class name of its base, because the file names its compressor by that. */
class FastCompressor : public vtkZLibDataCompressor
{
public:
  static FastCompressor *
  New()
  {
    auto * compressor = new FastCompressor;
    compressor->InitializeObjectBase();
    return compressor;
  }

protected:
  std::size_t
  CompressBuffer(const unsigned char * plain, std::size_t size, unsigned char * packed, std::size_t room) override
  {
    const Block block = Pack({ reinterpret_cast<const char *>(plain), size }, Packing::Zlib);
    Envelope    envelope(Packing::Zlib);
    envelope.Add(block);
    const std::string stream = envelope.GetOpening() + block.bytes + envelope.GetClosing();

    // The room is what zlib needs for data that cannot be compressed.
    if (stream.size() > room)
    {
      return vtkZLibDataCompressor::CompressBuffer(plain, size, packed, room);
    }
    std::copy(stream.begin(), stream.end(), packed);
    return stream.size();
  }
};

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
  writer->SetCompressor(vtkNew<FastCompressor>());
  if (3 * mesh.triangles.size() <= std::numeric_limits<std::int32_t>::max())
  {
    data->GetPolys()->ConvertTo32BitStorage();
  }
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
