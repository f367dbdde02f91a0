// Reads the vertices and faces of Wavefront OBJ. All else in the file, such as groups and textures, is passed over.
#include "Meshes/dexelMeshFormats.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

namespace dexel::io
{
namespace
{
using detail::Text;

/** Takes the next line, trimmed. A vertex or face that ends in a backslash goes on in the next line, and is joined with
 * that in `joined`. */
std::string_view
TakeStatement(std::string_view & text, std::string & joined)
{
  std::string_view line = Trim(TakeLine(text));
  std::string_view words = line;
  if (line.empty() || line.back() != '\\' || !IsOneOf(TakeWord(words), "v f"))
  {
    return line;
  }
  joined = line;
  while (joined.back() == '\\')
  {
    joined.back() = ' ';
    joined += Trim(TakeLine(text));
  }
  return joined;
}

/** Returns the vertex of a corner such as "7" or "7/2/3", counted from 0. `before` vertices have been read so far. */
std::uint32_t
ParseCorner(std::string_view word, std::size_t before)
{
  // A negative index counts back from the latest vertex.
  const std::int64_t given = ToNumber<std::int64_t>(word.substr(0, word.find('/'))).value_or(0);
  const std::int64_t index = given < 0 ? static_cast<std::int64_t>(before) + given : given - 1;
  if (index < 0 || index >= UINT32_MAX)
  {
    RefuseDamaged("a face names a vertex that is not there");
  }
  return static_cast<std::uint32_t>(index);
}

/** Reads the vertices, the faces and the opening comments. Returns the number of faces. */
std::int64_t
ReadStatements(std::string_view text, ParsedMesh & parsed)
{
  std::vector<Vector> &      vertices = parsed.mesh.vertices;
  std::vector<std::uint32_t> corners;
  std::string                joined;
  std::int64_t               faces = 0;
  std::size_t                verticesNeeded = 0;
  while (!text.empty())
  {
    std::string_view line = TakeStatement(text, joined);
    if (StartsWith(line, "#") && vertices.empty())
    {
      parsed.comments += std::string(line) + '\n';
    }
    line = line.substr(0, line.find('#'));
    const std::string_view key = TakeWord(line);
    if (key == "v")
    {
      vertices.push_back(TakeVertex(line, vertices.size()));
    }
    else if (key == "f")
    {
      corners.clear();
      for (std::string_view word = TakeWord(line); !word.empty(); word = TakeWord(line))
      {
        corners.push_back(ParseCorner(word, vertices.size()));
        verticesNeeded = std::max<std::size_t>(verticesNeeded, corners.back() + 1);
      }
      parsed.AddFace(corners);
      faces += corners.size() >= 3 ? 1 : 0;
    }
  }
  if (verticesNeeded > vertices.size())
  {
    RefuseDamaged("a face names a vertex that is not there");
  }
  return faces;
}
} // namespace

ParsedMesh
ParseObj(std::string bytes)
{
  ParsedMesh parsed;
  parsed.doubt = DoubtLastLine(bytes);
  const std::int64_t faces = ReadStatements(TidyText(bytes), parsed);

  // A file that this program wrote says how many faces it has, which shows whether it was cut short.
  const auto mark = parsed.comments.find(ObjFaceCountMark);
  if (parsed.comments.rfind("# dexel", 0) == 0 && mark != std::string::npos)
  {
    std::string_view rest = std::string_view(parsed.comments).substr(mark + ObjFaceCountMark.size());
    if (const auto promised = ToNumber<std::int64_t>(TakeWord(rest)); faces < promised)
    {
      RefuseTruncated(Text("its header promises ", *promised, " faces, and it has ", faces));
    }
    parsed.doubt = bytes.back() > ' ' ? "its last line has no end" : "";
  }
  return parsed;
}

} // namespace dexel::io
