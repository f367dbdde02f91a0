// Reads Geomview's OFF as text: a keyword, the numbers of vertices and faces, and then a line for each of those.
// Colours and normals at the ends of the lines are passed over.
#include "Meshes/dexelMeshFormats.h"
#include "dexelWords.h"

namespace dexel::io
{
namespace
{
/** Takes the next line that holds data, and returns it without a comment at its end. Lines that are only a comment are
 * added to `comments`. */
std::string_view
TakeDataLine(std::string_view & text, std::string & comments)
{
  std::string_view line = TakeFullLine(text);
  while (StartsWith(line, "#"))
  {
    comments += line;
    line = TakeFullLine(text);
  }
  return line.substr(0, line.find('#'));
}

std::uint32_t
TakeCount(std::string_view & line)
{
  const auto count = ToNumber<std::uint32_t>(TakeWord(line));
  if (!count)
  {
    RefuseDamaged("a count or a face is incomplete");
  }
  return *count;
}
} // namespace

ParsedMesh
ParseOff(std::string bytes)
{
  ParsedMesh       parsed;
  std::string_view text = TidyText(bytes);
  parsed.doubt = DoubtLastLine(text);

  // The letters ST, C and N before the keyword announce texture coordinates, colours and normals.
  constexpr std::string_view keyword = "OFF";
  std::string_view           line = TakeDataLine(text, parsed.comments);
  const auto                 keywordAt = line.find(keyword);
  if (keywordAt == std::string::npos || line.find_first_not_of("STCN") != keywordAt ||
      line.find("BINARY") != std::string::npos)
  {
    RefuseUnsupported("it does not start as a 3-D OFF file in text does; check its extension, or save it as PLY");
  }
  // The counts may follow on the same line.
  line.remove_prefix(keywordAt + keyword.size());
  if (line.size() <= 1)
  {
    line = TakeDataLine(text, parsed.comments);
  }
  const std::uint32_t vertices = TakeCount(line);
  const std::uint32_t faces = TakeCount(line);

  for (std::uint32_t i = 0; i < vertices; ++i)
  {
    line = TakeDataLine(text, parsed.comments);
    parsed.mesh.vertices.push_back(TakeVertex(line, i));
  }
  std::vector<std::uint32_t> corners;
  for (std::uint32_t i = 0; i < faces; ++i)
  {
    line = TakeDataLine(text, parsed.comments);
    corners.clear();
    for (std::uint32_t left = TakeCount(line); left > 0; --left)
    {
      corners.push_back(TakeCount(line));
    }
    parsed.AddFace(corners);
  }
  return parsed;
}

} // namespace dexel::io
