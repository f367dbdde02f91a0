// Sets facts about a mesh or a guide as lines of a name and a value, with the values in one column.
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

/** Joins words and numbers, with two decimals to each number. */
template <typename... TParts>
std::string
Fixed(const TParts &... parts)
{
  return Text(std::fixed, std::setprecision(2), parts...);
}

template <typename... TParts>
std::string
Line(const std::string & name, const TParts &... parts)
{
  constexpr int columnOfValues = 20;
  return Text(std::left, std::setw(columnOfValues), name, Fixed(parts...), '\n');
}

const char *
YesOrNo(bool yes)
{
  return yes ? "yes" : "no";
}

/** Returns a line on how a tool is guided, and under it one on each thing that it passes through or comes near. */
std::string
DescribeTool(const ToolReport & tool)
{
  const auto & stop = tool.stopHeight;
  std::string  text = Line(tool.name + ": ",
                          "guided over ",
                          tool.guidedLength,
                          " mm, ",
                          stop ? Fixed("stop at ", (*stop)[0], " to ", (*stop)[1], " mm") : "no stop",
                          tool.play ? Fixed(", play ", *tool.play, " mm") : ", play unbounded",
                          tool.keepOutDistance ? Fixed(", keep-out at ", *tool.keepOutDistance, " mm") : "");
  for (const ToolPassage & passage : tool.passes)
  {
    text += Line("", "passes through ", passage.name, " from ", passage.enters, " to ", passage.leaves, " mm");
  }
  for (const ToolDistance & distance : tool.distances)
  {
    text += Line("", distance.name, " at ", distance.fromPath, " mm, or ", distance.fromEnvelope, " from the envelope");
  }
  return text;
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
  if (summary.nonManifoldEdges > 0)
  {
    text += Line("non-manifold edges:", summary.nonManifoldEdges);
  }
  if (summary.misorientedEdges > 0)
  {
    text += Line("misoriented edges:", summary.misorientedEdges);
  }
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
  std::string text = Line("smallest clearance:", std::setprecision(3), report.smallestClearance, " mm");
  text += Line("seating area:", report.seatingArea, " mm2");
  text += Line("thinnest wall:",
               report.thinnestWall ? Fixed(*report.thinnestWall, " mm, at ", report.thinnestWallAt)
                                   : "no two faces are parallel");
  text += Line("pieces:", report.pieces);
  text += Line("watertight:", YesOrNo(report.watertight));
  text += Line("volume:", report.volume, " mm3");
  text += Line("insertion:", report.insertion);
  text += Line("thin area:", report.thinArea, " mm2");
  text += Line("free motions:", report.freeMotions);
  for (const ToolReport & tool : report.tools)
  {
    text += DescribeTool(tool);
  }
  for (const std::string & sentence : report.unchecked)
  {
    text += Line("unchecked:", sentence);
  }
  if (!report.accepted.empty())
  {
    text += Line("accepted:", report.accepted.size());
  }
  return text + Line("findings:", report.findings.size());
}

} // namespace dexel::cli
