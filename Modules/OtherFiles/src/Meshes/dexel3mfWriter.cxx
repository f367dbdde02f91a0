// Writes a mesh as 3MF: an archive with the list of its content types, the relationship that leads to the model file,
// and that file, which has one object in millimetres and one item that places it.
#include "Meshes/dexel3mf.h"
#include "Meshes/dexelOtherMeshes.h"

#include <cassert>

namespace dexel::io
{
namespace
{
constexpr const char * ModelFile = "3D/3dmodel.model";
constexpr const char * XmlDeclaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

std::string
FormatContentTypes()
{
  return std::string(XmlDeclaration) +
         R"(<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">)"
         R"(<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>)"
         R"(<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>)"
         "</Types>\n";
}

std::string
FormatRelationships()
{
  return std::string(XmlDeclaration) +
         R"(<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">)" +
         R"(<Relationship Id="rel0" Target="/)" + ModelFile + R"(" Type=")" + std::string(threemf::ModelRelationship) +
         "\"/></Relationships>\n";
}

std::string
FormatModel(const Mesh & mesh, const std::string & description)
{
  assert(description.find_first_of("<&") == std::string::npos);
  std::string xml = XmlDeclaration;
  xml +=
    R"(<model unit="millimeter" xml:lang="en-US" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">)";
  xml += "\n<metadata name=\"Description\">" + description + "</metadata>\n";
  xml += "<resources><object id=\"1\" type=\"model\"><mesh>\n<vertices>\n";
  for (const Vector & vertex : mesh.vertices)
  {
    const auto coordinate = [&](std::size_t axis) { return Exact(static_cast<float>(vertex[axis])); };
    xml += "<vertex x=\"" + coordinate(0) + "\" y=\"" + coordinate(1) + "\" z=\"" + coordinate(2) + "\"/>\n";
  }
  xml += "</vertices>\n<triangles>\n";
  for (const auto & [a, b, c] : mesh.triangles)
  {
    // The format forbids a triangle that uses a vertex twice. It has no area, so nothing is lost.
    if (a != b && b != c && c != a)
    {
      xml += "<triangle v1=\"" + Exact(a) + "\" v2=\"" + Exact(b) + "\" v3=\"" + Exact(c) + "\"/>\n";
    }
  }
  xml += "</triangles>\n</mesh></object></resources>\n<build><item objectid=\"1\"/></build>\n</model>\n";
  return xml;
}
} // namespace

std::string
Encode3mf(const Mesh & mesh, const std::string & description)
{
  std::vector<std::pair<std::string, std::string>> files;
  files.emplace_back("[Content_Types].xml", FormatContentTypes());
  files.emplace_back("_rels/.rels", FormatRelationships());
  files.emplace_back(ModelFile, FormatModel(mesh, description));
  return MakeArchive(files);
}

} // namespace dexel::io
