// Turns the tools' envelopes into meshes, for a planner to draw. Each cut becomes a tube through three rings of points:
// round its entry, its middle and its tip.
#include "Check/dexelGuideScene.h"
#include "dexelGuidePictures.h"

namespace dexel
{
using namespace detail;

namespace
{
constexpr int PointsInRing = 48;

/** A direction that runs this much further along the axis than across it finds the rim of a hull's end, however far
 * the instrument leans. */
constexpr double TowardEnd = 1000;

/** Appends the rim of a hull's upper end if `end` is -1, or of its lower end if it is 1. */
void
AddRing(const DiscHull & hull, double end, const Channel & channel, const Frame & frame, Mesh & mesh)
{
  const Vector & way = channel.axes[0];
  const Vector & first = channel.axes[1];
  const Vector   second = Cross(way, first);
  for (int i = 0; i < PointsInRing; ++i)
  {
    // The half step keeps each direction off the axes, along which a whole side of a saw cut would be farthest.
    const double angle = 2 * Pi * (i + 0.5) / PointsInRing;
    const Vector direction = std::cos(angle) * first + std::sin(angle) * second + end * TowardEnd * way;
    mesh.vertices.push_back(frame.OutOf(hull.FindFarthest(frame.Into(direction))));
  }
}

/** Appends the closed tube round the upper and the lower half of a cut. The channel is in LPS, and the hulls are in the
 * frame. */
void
AddTube(const DiscHull & upper, const DiscHull & lower, const Channel & channel, const Frame & frame, Mesh & mesh)
{
  const std::size_t start = mesh.vertices.size();
  AddRing(upper, -1, channel, frame, mesh);
  AddRing(upper, 1, channel, frame, mesh);
  AddRing(lower, 1, channel, frame, mesh);

  const auto at = [&](std::size_t ring, std::size_t i) {
    return static_cast<std::uint32_t>(start + ring * PointsInRing + i % PointsInRing);
  };
  // Many directions find the same corner, and the triangles between such twins have no area.
  const auto add = [&](const Triangle & triangle) {
    const auto corners = CornersOf(mesh, triangle);
    if (corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0])
    {
      mesh.triangles.push_back(triangle);
    }
  };
  for (std::size_t i = 0; i < PointsInRing; ++i)
  {
    add({ at(0, 0), at(0, i + 1), at(0, i) });
    for (std::size_t ring = 0; ring < 2; ++ring)
    {
      add({ at(ring, i), at(ring, i + 1), at(ring + 1, i + 1) });
      add({ at(ring, i), at(ring + 1, i + 1), at(ring + 1, i) });
    }
    add({ at(2, 0), at(2, i), at(2, i + 1) });
  }
}
} // namespace

std::vector<Mesh>
MeshEnvelopes(const GuideReport & report)
{
  if (!report.scene)
  {
    return {};
  }
  const std::vector<Tool> tools = ListTools(report.plan);
  std::vector<Mesh>       meshes(tools.size());
  for (std::size_t tool = 0; tool < tools.size(); ++tool)
  {
    // An envelope has two parts for each cut.
    const std::vector<DiscHull> & parts = report.scene->reaches.at(tool).envelope.cutting;
    for (std::size_t i = 0; i + 1 < parts.size(); i += 2)
    {
      AddTube(parts[i], parts[i + 1], tools[tool].channel, report.scene->frame, meshes[tool]);
    }
  }
  return meshes;
}

} // namespace dexel
