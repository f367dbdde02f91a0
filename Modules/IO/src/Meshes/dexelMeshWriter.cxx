// Triangles to a mesh file, marked as LPS.
#include "Mesh/dexelTopology.h"
#include "Mesh/dexelVectors.h"
#include "Meshes/dexelMeshFormats.h"
#include "Support/dexelTask.h"
#include "dexelMeshFile.h"
#include "dexelPolyData.h"
#include "dexelWords.h"

#include <vtkPolyData.h>
#include <vtkPolyDataWriter.h>
#include <vtkXMLPolyDataWriter.h>

#include <cstring>

namespace dexel::io
{
namespace
{
using namespace detail;

const std::string Mark = "dexel output. SPACE=LPS";

/** The plain formats are written here: VTK's writers miss a full disk, and its OBJ writer has no place for the mark. */
class Encoder
{
public:
  explicit Encoder(OutputFile & file)
    : m_File(file)
    , m_Bytes(std::size_t{ 1 } << 20)
  {}

  void
  Put(std::string_view text)
  {
    std::copy(text.begin(), text.end(), Claim(text.size()));
  }

  /** Little-endian. */
  void
  PutBits(std::uint32_t bits)
  {
    char * bytes = Claim(4);
    for (int i = 0; i < 4; ++i)
    {
      bytes[i] = static_cast<char>(bits >> 8 * i);
    }
  }

  void
  PutFloats(const Vector & vector)
  {
    for (const double coordinate : vector)
    {
      const auto    rounded = static_cast<float>(coordinate);
      std::uint32_t bits = 0;
      std::memcpy(&bits, &rounded, sizeof bits);
      PutBits(bits);
    }
  }

  void
  Flush()
  {
    m_File.Write({ m_Bytes.data(), m_Used });
    m_Used = 0;
  }

private:
  char *
  Claim(std::size_t count)
  {
    if (m_Used + count > m_Bytes.size())
    {
      Flush();
    }
    m_Used += count;
    return m_Bytes.data() + m_Used - count;
  }

  OutputFile &      m_File;
  std::vector<char> m_Bytes;
  std::size_t       m_Used = 0;
};

void
WriteStl(const Mesh & mesh, Encoder & out)
{
  out.Put(Mark + std::string(80 - Mark.size(), ' '));
  out.PutBits(static_cast<std::uint32_t>(mesh.triangles.size()));
  for (const auto & [a, b, c] : mesh.triangles)
  {
    out.PutFloats(Normalized(Cross(mesh.vertices[b] - mesh.vertices[a], mesh.vertices[c] - mesh.vertices[a])));
    out.PutFloats(mesh.vertices[a]);
    out.PutFloats(mesh.vertices[b]);
    out.PutFloats(mesh.vertices[c]);
    out.Put({ "\0\0", 2 });
  }
}

void
WritePly(const Mesh & mesh, Encoder & out)
{
  out.Put("ply\nformat binary_little_endian 1.0\ncomment " + Mark + "\nelement vertex " + Exact(mesh.vertices.size()) +
          "\nproperty float x\nproperty float y\nproperty float z\nelement face " + Exact(mesh.triangles.size()) +
          "\nproperty list uchar int vertex_indices\nend_header\n");
  for (const Vector & vertex : mesh.vertices)
  {
    out.PutFloats(vertex);
  }
  for (const Triangle & triangle : mesh.triangles)
  {
    out.Put("\3");
    for (const std::uint32_t index : triangle)
    {
      out.PutBits(index);
    }
  }
}

/** Lines of text for the vertices and then the triangles, each after its key. Vertices count from `first`. */
void
PutLines(const Mesh & mesh, std::string_view vertexKey, std::string_view faceKey, std::uint32_t first, Encoder & out)
{
  const auto putLine = [&](std::string_view key, auto... numbers) {
    std::array<char, 96> line;
    char *               end = line.data() + key.copy(line.data(), 2);
    ((end = std::to_chars(end, end + 30, numbers).ptr, *end++ = ' '), ...);
    end[-1] = '\n';
    out.Put({ line.data(), static_cast<std::size_t>(end - line.data()) });
  };
  for (const auto & [x, y, z] : mesh.vertices)
  {
    putLine(vertexKey, static_cast<float>(x), static_cast<float>(y), static_cast<float>(z));
  }
  for (const auto & [a, b, c] : mesh.triangles)
  {
    putLine(faceKey, a + first, b + first, c + first);
  }
}

void
WriteObj(const Mesh & mesh, Encoder & out)
{
  out.Put("# " + Mark + '\n' + std::string(ObjFaceCountMark) + Exact(mesh.triangles.size()) + '\n');
  PutLines(mesh, "v ", "f ", 1, out);
}

void
WriteOff(const Mesh & mesh, Encoder & out)
{
  out.Put("OFF\n# " + Mark + '\n' + Exact(mesh.vertices.size()) + ' ' + Exact(mesh.triangles.size()) + " 0\n");
  PutLines(mesh, "", "3 ", 0, out);
}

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

void
WriteVtp(const Mesh & mesh, OutputFile & file)
{
  const auto data = ToPolyData(mesh);
  MarkAsLps(*data);
  vtkNew<vtkXMLPolyDataWriter> writer;
  writer->SetCompressionLevel(1);
  WriteThrough(*writer, data, file);
}

void
WriteLegacyVtk(const Mesh & mesh, OutputFile & file)
{
  vtkNew<vtkPolyDataWriter> writer;
  writer->SetHeader(Mark.c_str());
  writer->SetFileTypeToBinary();
  // Few programs read version 5.1.
  writer->SetFileVersion(vtkDataWriter::VTK_LEGACY_READER_VERSION_4_2);
  WriteThrough(*writer, ToPolyData(mesh), file);
}
} // namespace

void
WriteMesh(const Mesh & mesh, OutputFile & file, const Context & context)
{
  const std::string & path = file.GetPath();
  if (HasExtension(path, ".vtp") || HasExtension(path, ".vtk"))
  {
    (HasExtension(path, ".vtp") ? WriteVtp : WriteLegacyVtk)(mesh, file);
    return;
  }
  const auto change = std::adjacent_find(mesh.labels.begin(), mesh.labels.end(), std::not_equal_to<>());
  if (change != mesh.labels.end())
  {
    Note(context,
         "labels-not-kept",
         path,
         ": this format keeps no labels; write .vtp to keep them, or add ",
         OptionName{ "binary" },
         " for one solid");
  }
  if (HasExtension(path, ".3mf"))
  {
    // In 3MF, only shared vertices join triangles.
    Naming(path, [&] { file.Write(Encode3mf(Weld(mesh), Mark)); });
    return;
  }
  Encoder out(file);
  (HasExtension(path, ".stl")   ? WriteStl
   : HasExtension(path, ".ply") ? WritePly
   : HasExtension(path, ".off") ? WriteOff
                                : WriteObj)(mesh, out);
  out.Flush();
}

} // namespace dexel::io
