#ifndef dexelToolMeasures_h
#define dexelToolMeasures_h

#include "Build/dexelIndexedMesh.h"
#include "Build/dexelTool.h"
#include "dexelGuide.h"

namespace dexel::detail
{

/** A tool's walls on the finished surface. */
struct ToolWalls
{
  /** The longest stretch with a wall all round: any wall, and one of the minimum thickness. */
  double guided = 0;
  double sound = 0;

  /** Where the wall is shortest. */
  Vector weakestAt{};

  std::optional<std::array<double, 2>> stopHeight;
};

/** The tool is one of `tools`. */
ToolWalls
MeasureTool(const Tool & tool, const std::vector<Tool> & tools, const IndexedMesh & guide, const GuidePlan & plan);

/** How near two things come, and a point of the second where they do. */
struct Approach
{
  double distance = Bounds::Far;
  Vector at{};
};

Approach
FindApproach(const Convex & a, const Convex & b);
Approach
FindApproach(const Convex & shape, const IndexedMesh & mesh);

} // namespace dexel::detail

#endif
