// From a mesh file of any format to triangles in LPS millimetres.
#include "Mesh/dexelTopology.h"
#include "Meshes/dexelMeshFormats.h"
#include "Support/dexelTask.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelMeshFile.h"
#include "dexelPolyData.h"

#include <filesystem>

namespace dexel::io
{
namespace
{
using namespace detail;

ParsedMesh
Parse(const std::string & path)
{
  RequireReadable(path);
  const std::size_t size = std::filesystem::file_size(path);
  std::string       bytes = ReadStart(path, size);
  if (bytes.size() < size)
  {
    throw Error("cannot read it to its end; check the disk");
  }
  if (HasExtension(path, ".stl"))
  {
    return ParseStl(std::move(bytes));
  }
  RefuseUtf16(bytes);
  return HasExtension(path, ".ply")   ? ParsePly(std::move(bytes))
         : HasExtension(path, ".off") ? ParseOff(std::move(bytes))
         : HasExtension(path, ".obj") ? ParseObj(std::move(bytes))
         : HasExtension(path, ".3mf") ? Parse3mf(std::move(bytes))
         : HasExtension(path, ".vtk") ? ReadLegacyVtk(path, bytes)
                                      : ReadVtp(path, bytes);
}

Mesh
Triangulate(ParsedMesh & parsed)
{
  Mesh mesh = std::move(parsed.mesh);
  RequireValid(mesh);
  for (const auto & polygon : parsed.polygons)
  {
    if (const auto highest = *std::max_element(polygon.begin(), polygon.end()); highest >= mesh.vertices.size())
    {
      RefuseDamaged(Text("a face uses vertex ", highest, " of ", mesh.vertices.size()));
    }
    AddPolygon(polygon, mesh);
  }
  if (mesh.triangles.empty())
  {
    throw Error("it holds no triangles; give a whole file with a surface, not points or lines");
  }
  return mesh;
}

/** Mimics states the unit of an OBJ file in a comment, which Slicer honours. */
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
  double             scale = 0;
  std::string        unit;
  if (!(stream >> scale >> unit) || scale <= 0 || ToLower(unit) != "mm")
  {
    throw Error("its header gives a unit that is not in mm; export it in millimetres");
  }
  return scale;
}
} // namespace

Mesh
ReadMesh(const std::string & path, const Context & context, MeshSpace unmarked)
{
  return Naming(path, [&] {
    ParsedMesh parsed = Parse(path);
    Mesh       mesh = Triangulate(parsed);
    if (!parsed.doubt.empty() && !InspectSurface(mesh).watertight)
    {
      throw Error("the file seems truncated, as " + parsed.doubt +
                  " and the surface is open; copy it again, or add that if it is whole");
    }

    const double unit = FindUnit(parsed.comments);
    const bool   lps = parsed.comments.find("SPACE=LPS") != std::string::npos;
    const bool   ras = parsed.comments.find("SPACE=RAS") != std::string::npos || (!lps && unmarked == MeshSpace::RAS);
    for (Vector & vertex : mesh.vertices)
    {
      vertex = unit * (ras ? RasToLps(vertex) : vertex);
    }
    RequireValid(mesh);

    if (unit != 1)
    {
      parsed.notes.push_back(Text("scaled by ", unit, " to millimetres, as its header says"));
    }
    if (!ras && unmarked == MeshSpace::RAS)
    {
      parsed.notes.emplace_back("it is marked SPACE=LPS, so it is not taken as RAS");
    }
    for (const std::string & note : parsed.notes)
    {
      Note(context, "odd-mesh-file", Text(path, ": ", note));
    }
    return mesh;
  });
}

} // namespace dexel::io
