// Measures a tool's walls and its stop on the finished surface of a guide.
#ifndef dexelToolMeasures_h
#define dexelToolMeasures_h

#include "Build/dexelIndexedMesh.h"
#include "Build/dexelTool.h"

namespace dexel::detail
{

struct ToolWalls
{
  /** The longest stretch of depths over which there is a wall all round. It has no length if there is none. */
  RealRun guided{};

  /** The longest stretch over which that wall also has the minimum thickness. */
  double soundLength = 0;

  /** A place where the wall is shortest. */
  Vector weakestAt{};

  /** The lowest and highest point of the stop, measured back from the entry. It is nullopt if no wall is left. */
  std::optional<std::array<double, 2>> stopHeight;
};

/** Returns the walls of a tool, which is one of `tools`. The guide is in the same frame as they are. */
ToolWalls
MeasureTool(const Tool & tool, const std::vector<Tool> & tools, const IndexedMesh & guide, const GuidePlan & plan);

} // namespace dexel::detail

#endif
