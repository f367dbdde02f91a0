// The steps that the readers of all mesh formats share: checking that a file is whole, and converting its space and
// unit.
#include "dexelParsedMesh.h"

#include "Mesh/dexelTopology.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelRefusals.h"
#include "dexelWords.h"

#include <cmath>

namespace dexel::io
{
namespace
{
using namespace detail;

/** Returns the millimetres in a unit of the file. Mimics states that in a comment of an OBJ file, and 3D Slicer honours
 * it. */
double
FindUnit(const std::string & comments)
{
  constexpr std::string_view key = "where 1 unit =";
  const auto                 at = ToLower(comments).find(key);
  if (at == std::string::npos)
  {
    return 1;
  }
  std::istringstream stream(comments.substr(at + key.size()));
  stream.imbue(std::locale::classic());
  double      scale = 0;
  std::string unit;
  if (!(stream >> scale >> unit) || scale <= 0 || ToLower(unit) != "mm")
  {
    RefuseUnsupported("its header gives a unit that is not in mm; export it in millimetres");
  }
  return scale;
}

MeshSpace
FindSpace(const std::string & comments, MeshSpace unmarked)
{
  if (comments.find("SPACE=RAS") != std::string::npos)
  {
    return MeshSpace::RAS;
  }
  return comments.find("SPACE=LPS") != std::string::npos ? MeshSpace::LPS : unmarked;
}
} // namespace

void
ParsedMesh::AddFace(const std::vector<std::uint32_t> & corners)
{
  if (corners.size() == 3)
  {
    mesh.triangles.push_back({ corners[0], corners[1], corners[2] });
  }
  else if (corners.size() > 3)
  {
    polygons.push_back(corners);
  }
}

Mesh
FinishMesh(ParsedMesh parsed, const std::string & name, MeshSpace unmarked, const Context & context)
{
  Mesh mesh = std::move(parsed.mesh);
  RequireValid(mesh);
  if (!parsed.polygons.empty())
  {
    RefuseUnsupported("it has faces of more than three corners; export it as triangles");
  }
  if (mesh.triangles.empty())
  {
    throw Error("it holds no triangles; give a whole file with a surface, not points or lines");
  }
  if (!parsed.doubt.empty() && !InspectSurface(mesh).watertight)
  {
    throw Error(Compose("truncated-file",
                        "the file seems truncated, as ",
                        parsed.doubt,
                        " and the surface is open; copy it again, or add that if it is whole"));
  }

  const double unit = FindUnit(parsed.comments);
  const bool   isRas = FindSpace(parsed.comments, unmarked) == MeshSpace::RAS;
  if (unit != 1 || isRas)
  {
    for (Vector & vertex : mesh.vertices)
    {
      vertex = unit * (isRas ? RasToLps(vertex) : vertex);
    }
    // A vast unit may have made a coordinate infinite.
    RequireValid(mesh);
  }

  if (unit != 1)
  {
    parsed.notes.push_back(Compose("odd-mesh-file", "scaled by ", unit, " to millimetres, as its header says"));
  }
  if (!isRas && unmarked == MeshSpace::RAS)
  {
    parsed.notes.push_back(Compose("odd-mesh-file", "it is marked SPACE=LPS, so it is not taken as RAS"));
  }
  for (const Message & note : parsed.notes)
  {
    Note(context, Prefixed(name + ": ", note));
  }
  return mesh;
}

std::string_view
TidyText(std::string & text)
{
  for (auto at = text.find('\r'); at != std::string::npos; at = text.find('\r', at + 1))
  {
    if (text[at + 1] != '\n')
    {
      text[at] = '\n';
    }
  }
  return WithoutByteOrderMark(text);
}

std::string
DoubtLastLine(std::string_view text)
{
  // A short file may have been typed by a person, who left out the last line end.
  constexpr std::size_t longestTyped = 1024;
  const bool            endsInComment = StartsWith(Trim(text.substr(text.rfind('\n') + 1)), "#");
  if (text.size() > longestTyped && text.back() > ' ' && !endsInComment)
  {
    return "its last line has no end";
  }
  return {};
}

Vector
TakeVertex(std::string_view & text, std::size_t number)
{
  // A float holds a little more than this.
  constexpr double largest = 1e38;
  Vector           vertex{};
  for (double & coordinate : vertex)
  {
    const auto parsed = ToNumber<double>(TakeWord(text));
    if (!parsed || !(std::abs(*parsed) < largest))
    {
      RefuseDamaged(Text("vertex ", number + 1, " is NaN, infinite or incomplete"));
    }
    coordinate = static_cast<float>(*parsed);
  }
  return vertex;
}

} // namespace dexel::io
