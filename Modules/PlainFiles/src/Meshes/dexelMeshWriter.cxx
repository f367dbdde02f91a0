// Writes a mesh to a file that is marked as LPS. STL, PLY, OBJ and OFF are encoded here, on all threads. VTK's writers
// for them miss a full disk, and its OBJ writer has no place for the mark.
#include "Images/dexelFormats.h"
#include "Mesh/dexelVectors.h"
#include "Meshes/dexelMeshFormats.h"
#include "Support/dexelTask.h"
#include "dexelMeshFile.h"
#include "dexelOptionalFormats.h"
#include "dexelWords.h"

#include <cassert>
#include <charconv>
#include <cstring>

namespace dexel::io
{
namespace
{
using namespace detail;

const std::string Mark = LpsMark;

// Each Put function writes at `out`, and returns the end of what it wrote.

/** Writes 32 bits, with the lowest byte first. */
char *
PutBits(std::uint32_t bits, char * out)
{
  if constexpr (NativeIsBigEndian)
  {
    bits = bits << 24 | (bits << 8 & 0xff0000) | (bits >> 8 & 0xff00) | bits >> 24;
  }
  std::memcpy(out, &bits, sizeof bits);
  return out + sizeof bits;
}

/** Writes a vector as three floats. */
char *
PutFloats(const Vector & vector, char * out)
{
  for (const float coordinate : ToFloats(vector))
  {
    std::uint32_t bits = 0;
    std::memcpy(&bits, &coordinate, sizeof bits);
    out = PutBits(bits, out);
  }
  return out;
}

/** A float as text takes at most 15 characters, and a line has a key of at most two. */
constexpr std::size_t LongestNumber = 15;
constexpr std::size_t LongestLine = 2 + 3 * (LongestNumber + 1);

/** Writes a line of text that has a key and three numbers. */
template <typename TNumber>
char *
PutLine(std::string_view key, const std::array<TNumber, 3> & numbers, char * out)
{
  out = std::copy(key.begin(), key.end(), out);
  for (const TNumber number : numbers)
  {
    out = std::to_chars(out, out + LongestNumber, number).ptr;
    *out++ = ' ';
  }
  out[-1] = '\n';
  return out;
}

/** Appends the bytes of each item to the file. put(item, out) is a Put function that writes at most `longest` bytes.
 * The items are encoded in batches, and one thread writes each batch out while the others encode the next. */
template <typename TItem, typename TPut>
void
WriteItems(const std::vector<TItem> & items,
           std::size_t                longest,
           OutputFile &               file,
           const Task &               task,
           const TPut &               put)
{
  // A chunk's bytes should still be in the cache when they are written.
  constexpr std::size_t itemsInChunk = 1 << 12;
  constexpr std::size_t chunksInBatch = 16;

  struct Chunk
  {
    std::vector<char> bytes;
    std::size_t       used = 0;
  };
  std::vector<Chunk> encoding(chunksInBatch);
  std::vector<Chunk> writing(chunksInBatch);
  const auto         write = [&] {
    for (const Chunk & chunk : writing)
    {
      file.Write({ chunk.bytes.data(), chunk.used });
    }
  };
  const auto encode = [&](std::size_t first, Chunk & chunk) {
    const std::size_t count = std::min(itemsInChunk, items.size() - std::min(first, items.size()));
    chunk.bytes.resize(count * longest);
    char * out = chunk.bytes.data();
    for (std::size_t i = first; i < first + count; ++i)
    {
      out = put(items[i], out);
    }
    chunk.used = static_cast<std::size_t>(out - chunk.bytes.data());
  };
  for (std::size_t first = 0; first < items.size(); first += chunksInBatch * itemsInChunk)
  {
    task.For(1 + chunksInBatch, [&](std::size_t job) {
      if (job == 0)
      {
        write();
      }
      else
      {
        encode(first + (job - 1) * itemsInChunk, encoding[job - 1]);
      }
    });
    encoding.swap(writing);
  }
  write();
}

void
WriteStl(const Mesh & mesh, OutputFile & file, const Task & task)
{
  // A facet has a normal, three corners, and two bytes that have no agreed use.
  constexpr std::size_t commentSize = 80;
  constexpr std::size_t facetSize = 50;

  std::string header = Mark;
  header.resize(commentSize + sizeof(std::uint32_t), ' ');
  PutBits(static_cast<std::uint32_t>(mesh.triangles.size()), &header[commentSize]);
  file.Write(header);
  WriteItems(mesh.triangles, facetSize, file, task, [&](const Triangle & triangle, char * out) {
    const auto [a, b, c] = CornersOf(mesh, triangle);
    out = PutFloats(Normalized(Cross(b - a, c - a)), out);
    out = PutFloats(a, out);
    out = PutFloats(b, out);
    out = PutFloats(c, out);
    return std::fill_n(out, 2, '\0');
  });
}

void
WritePly(const Mesh & mesh, const VertexMap * map, OutputFile & file, const Task & task)
{
  const std::string ofMap = map != nullptr ? "property float " + map->name + '\n' : "";
  file.Write("ply\nformat binary_little_endian 1.0\ncomment " + Mark + "\nelement vertex " +
             Exact(mesh.vertices.size()) + "\nproperty float x\nproperty float y\nproperty float z\n" + ofMap +
             "element face " + Exact(mesh.triangles.size()) + "\nproperty list uchar int vertex_indices\nend_header\n");
  WriteItems(mesh.vertices, 4 * sizeof(float), file, task, [&](const Vector & vertex, char * out) {
    out = PutFloats(vertex, out);
    if (map != nullptr)
    {
      std::uint32_t bits = 0;
      std::memcpy(&bits, &map->values[&vertex - mesh.vertices.data()], sizeof bits);
      out = PutBits(bits, out);
    }
    return out;
  });
  WriteItems(mesh.triangles, 1 + sizeof(Triangle), file, task, [](const Triangle & triangle, char * out) {
    *out++ = 3;
    for (const std::uint32_t index : triangle)
    {
      out = PutBits(index, out);
    }
    return out;
  });
}

/** Writes a line of text for each vertex and then for each triangle, after its key. Vertices count from `first`. */
void
WriteLines(const Mesh &     mesh,
           std::string_view vertexKey,
           std::string_view faceKey,
           std::uint32_t    first,
           OutputFile &     file,
           const Task &     task)
{
  WriteItems(mesh.vertices, LongestLine, file, task, [&](const Vector & vertex, char * out) {
    return PutLine(vertexKey, ToFloats(vertex), out);
  });
  WriteItems(mesh.triangles, LongestLine, file, task, [&](const Triangle & t, char * out) {
    return PutLine(faceKey, Triangle{ t[0] + first, t[1] + first, t[2] + first }, out);
  });
}

void
WriteObj(const Mesh & mesh, OutputFile & file, const Task & task)
{
  file.Write("# " + Mark + '\n' + std::string(ObjFaceCountMark) + Exact(mesh.triangles.size()) + '\n');
  WriteLines(mesh, "v ", "f ", 1, file, task);
}

void
WriteOff(const Mesh & mesh, OutputFile & file, const Task & task)
{
  file.Write("OFF\n# " + Mark + '\n' + Exact(mesh.vertices.size()) + ' ' + Exact(mesh.triangles.size()) + " 0\n");
  WriteLines(mesh, "", "3 ", 0, file, task);
}

/** Returns whether the extension is that of a format which is encoded here. */
bool
IsPlainFormat(const std::string & path)
{
  return HasExtension(path, ".stl") || HasExtension(path, ".ply") || HasExtension(path, ".obj") ||
         HasExtension(path, ".off");
}

/** `map` may be null. */
void
WriteInItsFormat(const Mesh & mesh, const VertexMap * map, OutputFile & file, const Context & context)
{
  const std::string & path = file.GetPath();
  const bool          keepsLabels = HasExtension(path, ".vtp") || HasExtension(path, ".vtk");
  const auto          change = std::adjacent_find(mesh.labels.begin(), mesh.labels.end(), std::not_equal_to<>());
  if (!keepsLabels && change != mesh.labels.end())
  {
    Note(context,
         "labels-not-kept",
         path,
         ": this format keeps no labels; write .vtp to keep them, or add ",
         OptionName{ "binary" },
         " for one solid");
  }
  const Task task(Quietly(context));
  if (!IsPlainFormat(path))
  {
    RequireFormat(&OptionalFormats::writeMesh, path)(mesh, map, file, context);
  }
  else if (HasExtension(path, ".stl"))
  {
    WriteStl(mesh, file, task);
  }
  else if (HasExtension(path, ".ply"))
  {
    WritePly(mesh, map, file, task);
  }
  else if (HasExtension(path, ".off"))
  {
    WriteOff(mesh, file, task);
  }
  else
  {
    WriteObj(mesh, file, task);
  }
}
} // namespace

void
RequireMeshFormat(const std::string & path)
{
  if (!IsPlainFormat(path))
  {
    RequireFormat(&OptionalFormats::writeMesh, path);
  }
}

void
WriteMesh(const Mesh & mesh, OutputFile & file, const Context & context)
{
  WriteInItsFormat(mesh, nullptr, file, context);
}

void
WriteVertexMap(const Mesh & mesh, const VertexMap & map, OutputFile & file, const Context & context)
{
  assert(map.values.size() == mesh.vertices.size());
  WriteInItsFormat(mesh, &map, file, context);
}

} // namespace dexel::io
