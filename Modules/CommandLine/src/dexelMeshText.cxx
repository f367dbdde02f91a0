#include "dexelMeshText.h"

#include "dexelText.h"
#include "dexelWords.h"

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
Line(const char * name, const TParts &... parts)
{
  return Text(std::left, std::setw(20), name, std::fixed, std::setprecision(2), parts..., '\n');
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
                     Line("watertight:", YesOrNo(summary.watertight));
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
  const auto        list = [](const auto & items) { return '[' + io::Join(items, ", ") + ']'; };
  const auto        entry = [](const char * key, const auto & value) {
    return Text("  \"", key, "\": ", std::boolalpha, std::setprecision(10), value);
  };
  const std::vector<std::string> entries{
    entry("kind", "\"mesh\""),
    entry("triangles", summary.triangles),
    entry("vertices", summary.vertices),
    entry("closed", summary.openEdges == 0),
    entry("watertight", summary.watertight),
    entry("open_edges", summary.openEdges),
    entry("non_manifold_edges", summary.nonManifoldEdges),
    entry("misoriented_edges", summary.misorientedEdges),
    entry("pieces", summary.pieces),
    entry("lower", list(summary.lower)),
    entry("upper", list(summary.upper)),
    entry("area", summary.area),
    summary.watertight ? entry("volume", summary.volume) : entry("volume", "null"),
    summary.watertight ? entry("genus", summary.genus) : entry("genus", "null"),
    entry("labels", list(LabelsOf(mesh))),
  };
  return "{\n" + io::Join(entries, ",\n") + "\n}\n";
}

std::string
Describe(const GuideReport & report)
{
  return Line("smallest clearance:", std::setprecision(3), report.smallestClearance, " mm") +
         Line("seating area:", report.seatingArea, " mm2") +
         (report.thinnestWall ? Line("thinnest wall:", *report.thinnestWall, " mm, at ", report.thinnestWallAt)
                              : Line("thinnest wall:", "no two faces are parallel")) +
         Line("pieces:", report.pieces) + Line("watertight:", YesOrNo(report.watertight)) +
         Line("volume:", report.volume, " mm3");
}

} // namespace dexel::cli
