#include "dexelMeshText.h"

#include "Support/dexelText.h"
#include "dexelWords.h"

#include <nlohmann/json.hpp>

#include <cmath>
#include <iomanip>
#include <set>

namespace dexel::cli
{
namespace
{
using detail::Text;

std::set<Label>
LabelsOf(const Mesh & mesh)
{
  return { mesh.labels.begin(), mesh.labels.end() };
}

template <typename... TParts>
std::string
Fixed(const TParts &... parts)
{
  return Text(std::fixed, std::setprecision(2), parts...);
}

template <typename... TParts>
std::string
Line(const char * name, const TParts &... parts)
{
  return Text(std::left, std::setw(20), name, Fixed(parts...), '\n');
}

const char *
YesOrNo(bool yes)
{
  return yes ? "yes" : "no";
}
} // namespace

std::string
Describe(const Mesh & mesh)
{
  const MeshSummary summary = Inspect(mesh);
  const bool        closed = summary.openEdges == 0;

  std::string text = Line("triangles:", summary.triangles) + Line("vertices:", summary.vertices) +
                     Line("closed:", closed ? "yes" : Text("no, ", summary.openEdges, " open edges")) +
                     Line("watertight:", YesOrNo(summary.watertight)) +
                     Line("self-intersections:", summary.selfIntersections);
  text += summary.nonManifoldEdges > 0 ? Line("non-manifold edges:", summary.nonManifoldEdges) : "";
  text += summary.misorientedEdges > 0 ? Line("misoriented edges:", summary.misorientedEdges) : "";
  text += Line("pieces:", summary.pieces) + Line("bounds:", summary.lower, " to ", summary.upper, " mm, LPS") +
          Line("area:", summary.area, " mm2");
  if (summary.watertight)
  {
    text += Line("volume:", std::abs(summary.volume), " mm3", summary.volume < 0 ? ", facing inward" : "") +
            Line("genus:", summary.genus);
  }
  return mesh.labels.empty() ? text : text + Line("labels:", io::Join(LabelsOf(mesh), ", "));
}

std::string
DescribeAsJson(const Mesh & mesh)
{
  const MeshSummary summary = Inspect(mesh);
  using Json = nlohmann::ordered_json;
  const Json json{ { "kind", "mesh" },
                   { "triangles", summary.triangles },
                   { "vertices", summary.vertices },
                   { "closed", summary.openEdges == 0 },
                   { "watertight", summary.watertight },
                   { "open_edges", summary.openEdges },
                   { "non_manifold_edges", summary.nonManifoldEdges },
                   { "misoriented_edges", summary.misorientedEdges },
                   { "self_intersections", summary.selfIntersections },
                   { "pieces", summary.pieces },
                   { "lower", summary.lower },
                   { "upper", summary.upper },
                   { "area", summary.area },
                   { "volume", summary.watertight ? Json(summary.volume) : Json() },
                   { "genus", summary.watertight ? Json(summary.genus) : Json() },
                   { "labels", LabelsOf(mesh) } };
  return json.dump(2) + '\n';
}

std::string
Describe(const GuideReport & report)
{
  std::string tools;
  for (const ToolReport & tool : report.tools)
  {
    tools +=
      Line((tool.name + ": ").c_str(),
           "guided over ",
           tool.guidedLength,
           " mm, ",
           tool.stopHeight ? Fixed("stop at ", (*tool.stopHeight)[0], " to ", (*tool.stopHeight)[1], " mm") : "no stop",
           tool.play ? Fixed(", play ", *tool.play, " mm") : ", play unbounded",
           tool.keepOutDistance ? Fixed(", keep-out at ", *tool.keepOutDistance, " mm") : "");
  }
  return Line("smallest clearance:", std::setprecision(3), report.smallestClearance, " mm") +
         Line("seating area:", report.seatingArea, " mm2") +
         (report.thinnestWall ? Line("thinnest wall:", *report.thinnestWall, " mm, at ", report.thinnestWallAt)
                              : Line("thinnest wall:", "no two faces are parallel")) +
         Line("pieces:", report.pieces) + Line("watertight:", YesOrNo(report.watertight)) +
         Line("volume:", report.volume, " mm3") + Line("insertion:", report.insertion) +
         Line("thin area:", report.thinArea, " mm2") + Line("free motions:", report.freeMotions) + tools +
         Line("findings:", report.findings.size());
}

} // namespace dexel::cli
