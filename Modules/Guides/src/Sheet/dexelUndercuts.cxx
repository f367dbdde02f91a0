// Measures the depth of undercuts, as a dental surveyor shows it: the distance from the anatomy to its block-out.
#include "Mesh/dexelVectors.h"
#include "Search/dexelPacketSearch.h"
#include "Support/dexelTask.h"
#include "dexelGuidePictures.h"

namespace dexel
{
using namespace detail;

std::vector<double>
MeasureUndercuts(const Mesh & anatomy, const Vector & insertion, double spacing, const Context & context)
{
  const Task task(context);
  Mesh       blocked = BlockOut(anatomy, insertion, spacing, task.Part(0, 0.5).ToContext());

  // No guide can reach the face that closes the block-out at its far end, nor its bevelled rim.
  constexpr double steepestBevel = 80;
  const auto       closes = [&](const Triangle & triangle) {
    return DegreesBetween(AreaVector(CornersOf(blocked, triangle)), insertion) < steepestBevel;
  };
  blocked.triangles.erase(std::remove_if(blocked.triangles.begin(), blocked.triangles.end(), closes),
                          blocked.triangles.end());
  blocked.labels.clear();

  const PacketSearch    search(blocked, task.Part(0.5, 0.5));
  std::vector<double>   depths(anatomy.vertices.size());
  constexpr std::size_t verticesInRange = 1024;
  task.Part(0.5, 1).ForRanges(depths.size(), verticesInRange, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
    {
      depths[i] = search.FindDistance(anatomy.vertices[i]);
    }
  });
  return depths;
}

} // namespace dexel
