// Finds weak necks by erosion. The eroded guide holds the centres of all balls that fit into it, so a ball can travel
// between two places just if they lie in one connected component of it.
#include "Build/dexelNecks.h"

#include "Build/dexelNodeMask.h"
#include "Pieces/dexelComponents.h"

namespace dexel::detail
{
namespace
{
/** The lattice has about this many steps through the base. At a thickness of 3 mm, a neck is then judged to 0.2 mm. */
constexpr double StepsThroughBase = 15;

/** Returns the component that has the most nodes in a region, or nullopt if none has any. */
std::optional<std::uint32_t>
FindMainComponent(const NodeMask & centres, const Components<VoxelRun> & components, const Convex & region)
{
  std::vector<std::int64_t> nodes(components.GetCount());
  centres.ForRunsIn(region, [&](const VoxelRun & run, const VoxelRun & part, int, int slice) {
    nodes[components.Of(run, slice)] += part.end - part.begin;
  });
  const auto most = std::max_element(nodes.begin(), nodes.end());
  if (most == nodes.end() || *most == 0)
  {
    return std::nullopt;
  }
  return static_cast<std::uint32_t>(most - nodes.begin());
}
} // namespace

std::vector<Anchor>
FindWeaklyHeld(const SolidData &                solid,
               const std::vector<CarvingStep> & steps,
               const std::vector<Anchor> &      anchors,
               double                           thickness,
               const Task &                     task)
{
  if (anchors.size() < 2)
  {
    return {};
  }
  // The middle of a neck lies between nodes, which makes it seem narrower. A slightly smaller ball makes up for that.
  const NodeMask guide(solid, steps, thickness / StepsThroughBase, task);
  const NodeMask centres = guide.Eroded(NeckShare * thickness / 2 - guide.GetStep() / 4, task);

  const Components<VoxelRun> components(centres.GetRays(), Connectivity::Corner, std::nullopt, task);
  std::vector<std::int64_t>  sizes(components.GetCount());
  components.ForEachRun(
    [&](std::uint32_t component, const VoxelRun & run, int, int) { sizes[component] += run.end - run.begin; });

  // The guide's main part is the largest component that holds an anchor.
  std::vector<std::optional<std::uint32_t>> componentOfAnchor;
  std::optional<std::uint32_t>              mainPart;
  for (const Anchor & anchor : anchors)
  {
    const std::optional<std::uint32_t> component = FindMainComponent(centres, components, anchor.region);
    componentOfAnchor.push_back(component);
    if (component && (!mainPart || sizes[*component] > sizes[*mainPart]))
    {
      mainPart = component;
    }
  }

  std::vector<Anchor> weaklyHeld;
  for (std::size_t i = 0; i < anchors.size(); ++i)
  {
    const auto earlier = componentOfAnchor.begin() + static_cast<std::ptrdiff_t>(i);
    const bool isFirstOfPart = std::find(componentOfAnchor.begin(), earlier, componentOfAnchor[i]) == earlier;
    if (componentOfAnchor[i] != mainPart && (isFirstOfPart || !componentOfAnchor[i]))
    {
      weaklyHeld.push_back(anchors[i]);
    }
  }
  return weaklyHeld;
}

} // namespace dexel::detail
