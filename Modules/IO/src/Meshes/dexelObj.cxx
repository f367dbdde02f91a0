// Reads Wavefront OBJ. tinyobjloader reads the faces. It would take any word for a number, so the vertices are read
// here first, and a damaged one is refused.
#include "Meshes/dexelMeshFormats.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <tiny_obj_loader.h>

namespace dexel::io
{
namespace
{
using detail::Text;

/** Reads the vertices and the opening comments. For tinyobjloader's sake, joins continued lines and blanks the comments
 * after faces. */
void
ReadVerticesAndTidy(std::string & bytes, ParsedMesh & parsed)
{
  std::vector<Vector> & vertices = parsed.mesh.vertices;
  for (std::string_view text = TidyText(bytes); !text.empty();)
  {
    const std::size_t start = text.data() - bytes.data();
    std::string_view  line = Trim(TakeLine(text));
    if (line.substr(0, 1) == "#")
    {
      if (vertices.empty())
      {
        parsed.comments += std::string(line) + '\n';
      }
      continue;
    }
    const std::string_view key = TakeWord(line);
    if (key != "v" && key != "f")
    {
      continue;
    }
    const std::size_t first = line.data() - bytes.data();
    if (const auto mark = line.find('#'); mark != std::string::npos)
    {
      std::fill_n(&bytes[first + mark], line.size() - mark, ' ');
    }
    if (!line.empty() && line.back() == '\\')
    {
      // The backslash and the line's end become spaces, and the longer line is read again.
      std::fill(&bytes[first + line.size() - 1], &bytes[text.data() - bytes.data()], ' ');
      text = std::string_view(bytes).substr(start);
    }
    else if (key == "v")
    {
      vertices.push_back(TakeVertex(line, vertices.size()));
    }
  }
}

/** Receives the faces from tinyobjloader. */
struct Faces
{
  ParsedMesh & parsed;

  /** The numbers of vertices and of faces that have been read so far. */
  std::int64_t               vertices = 0;
  std::int64_t               count = 0;
  std::vector<std::uint32_t> corners;

  /** Adds one face. Throws Error if it names a vertex that the file does not have. */
  void
  Add(const tinyobj::index_t * indices, int size)
  {
    corners.clear();
    for (int i = 0; i < size; ++i)
    {
      // A negative index counts back from the latest vertex.
      const std::int64_t given = indices[i].vertex_index;
      const std::int64_t index = given < 0 ? vertices + given : given - 1;
      if (index < 0 || index >= static_cast<std::int64_t>(parsed.mesh.vertices.size()))
      {
        RefuseDamaged("a face names a vertex that is not there");
      }
      corners.push_back(static_cast<std::uint32_t>(index));
    }
    parsed.AddFace(corners);
    count += size >= 3 ? 1 : 0;
  }
};
} // namespace

ParsedMesh
ParseObj(std::string bytes)
{
  ParsedMesh parsed;
  parsed.doubt = DoubtLastLine(bytes);
  ReadVerticesAndTidy(bytes, parsed);

  Faces               faces{ parsed, 0, 0, {} };
  tinyobj::callback_t callbacks;
  callbacks.vertex_cb = [](void * to, float, float, float, float) { ++static_cast<Faces *>(to)->vertices; };
  callbacks.index_cb = [](void * to, tinyobj::index_t * indices, int size) {
    static_cast<Faces *>(to)->Add(indices, size);
  };
  std::istringstream stream{ std::string(WithoutByteOrderMark(bytes)) };
  tinyobj::LoadObjWithCallback(stream, callbacks, &faces);

  // A file that this program wrote says how many faces it has, which shows whether it was cut short.
  const auto mark = parsed.comments.find(ObjFaceCountMark);
  if (parsed.comments.rfind("# dexel", 0) == 0 && mark != std::string::npos)
  {
    std::string_view rest = std::string_view(parsed.comments).substr(mark + ObjFaceCountMark.size());
    if (const auto promised = ToNumber<std::int64_t>(TakeWord(rest)); faces.count < promised)
    {
      RefuseTruncated(Text("its header promises ", *promised, " faces, and it has ", faces.count));
    }
    parsed.doubt = bytes.back() > ' ' ? "its last line has no end" : "";
  }
  return parsed;
}

} // namespace dexel::io
