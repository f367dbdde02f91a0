// From a mesh file of any format to triangles in LPS millimetres. The extension picks the parser.
#include "Mesh/dexelDiagonals.h"
#include "Mesh/dexelPolygons.h"
#include "Meshes/dexelMeshFormats.h"
#include "Support/dexelText.h"
#include "dexelMeshFile.h"
#include "dexelOptionalFormats.h"
#include "dexelStl.h"

namespace dexel::io
{
namespace
{
ParsedMesh
Parse(const std::string & path, const Context & context)
{
  std::string bytes = ReadWholeFile(path);
  // The header of a binary STL may start with any bytes, even those that mark UTF-16.
  if (HasExtension(path, ".stl"))
  {
    return ParseStl(std::move(bytes), context);
  }
  RefuseUtf16(bytes);
  if (HasExtension(path, ".ply"))
  {
    return ParsePly(std::move(bytes));
  }
  if (HasExtension(path, ".off"))
  {
    return ParseOff(std::move(bytes));
  }
  if (HasExtension(path, ".obj"))
  {
    return ParseObj(std::move(bytes));
  }
  return RequireFormat(&OptionalFormats::parseMesh, path)(path, std::move(bytes), context);
}

/** Moves the polygons into the mesh, as triangles. */
void
SplitPolygons(ParsedMesh & parsed)
{
  if (parsed.polygons.empty())
  {
    return;
  }
  Mesh & mesh = parsed.mesh;
  RequireValid(mesh);
  std::vector<detail::SplitPolygon> split;
  for (const auto & polygon : parsed.polygons)
  {
    const auto highest = *std::max_element(polygon.begin(), polygon.end());
    if (highest >= mesh.vertices.size())
    {
      RefuseDamaged(detail::Text("a face uses vertex ", highest, " of ", mesh.vertices.size()));
    }
    const std::size_t first = mesh.triangles.size();
    detail::AddPolygon(polygon, mesh);
    split.push_back({ first, mesh.triangles.size() });
  }
  detail::SeparateDiagonals(mesh, split);
  parsed.polygons.clear();
}
} // namespace

Mesh
ReadMesh(const std::string & path, const Context & context, MeshSpace unmarked)
{
  return Naming(path, [&] {
    ParsedMesh parsed = Parse(path, context);
    SplitPolygons(parsed);
    return FinishMesh(std::move(parsed), path, unmarked, context);
  });
}

} // namespace dexel::io
