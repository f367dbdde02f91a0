// Finds prongs by morphology on a coarse lattice: the thick parts are the base's opening by a ball, and a prong is what
// the dilation of those does not reach.
#include "Build/dexelProngs.h"

#include "Build/dexelNodeMask.h"

namespace dexel::detail
{
namespace
{
/** How far a thin part may reach from a thick one, in millimetres. */
constexpr double LongestLip = 2;

/** The lattice has about this many steps through the base. */
constexpr double StepsThroughBase = 10;

constexpr std::int64_t SamplesInPad = 400;

std::int64_t
CountNodesIn(const NodeMask & mask, const Convex & region)
{
  std::int64_t count = 0;
  mask.ForRunsIn(region, [&](const VoxelRun &, const VoxelRun & part, int, int) { count += part.end - part.begin; });
  return count;
}

PadBase
DescribePad(const Convex & region, const NodeMask & base, const NodeMask & farFromThick)
{
  const std::int64_t nodes = CountNodesIn(base, region);
  PadBase            pad;
  pad.isThin = 2 * CountNodesIn(farFromThick, region) > nodes;

  const std::int64_t stride = nodes / SamplesInPad + 1;
  std::int64_t       toSkip = 0;
  base.ForRunsIn(region, [&](const VoxelRun &, const VoxelRun & part, int row, int slice) {
    std::int64_t node = part.begin + toSkip;
    for (; node < part.end; node += stride)
    {
      pad.samples.push_back(base.PlaceOf(static_cast<double>(node), row, slice));
    }
    toSkip = node - part.end;
  });
  return pad;
}
} // namespace

Prongs
FindProngs(const Site &                 site,
           const std::vector<Trimmed> & walls,
           const std::vector<Convex> &  windows,
           double                       thickness,
           const Task &                 task)
{
  std::vector<CarvingStep> cuts{ { Boolean::Difference, &site.forbidden } };
  AddSteps(cuts, Boolean::Difference, windows);
  const NodeMask base(site.base, cuts, thickness / StepsThroughBase, task);

  // One dilation puts the balls back and adds the lip. It is a step short, since the cut is only as true
  // as the lattice.
  const double   radius = ThickShare * thickness / 2;
  const double   lip = std::max(LongestLip - base.GetStep(), LongestLip / 2);
  const NodeMask nearThick = base.Eroded(radius, task).Dilated(radius + lip, task);
  const NodeMask farFromThick = base.Without(nearThick, task);

  Prongs              prongs;
  std::vector<Convex> spared;
  for (const Convex & region : site.padRegions)
  {
    if (prongs.pads.emplace_back(DescribePad(region, base, farFromThick)).isThin)
    {
      spared.push_back(region.Grown(LongestLip));
    }
  }
  for (const Trimmed & wall : walls)
  {
    spared.push_back(wall.shape.Grown(LongestLip));
  }
  for (const Convex & part : site.attachments)
  {
    spared.push_back(part.Grown(LongestLip));
  }

  const NodeMask tips = farFromThick.Without(spared, task);
  if (tips.GetRays().CountRuns() > 0)
  {
    // The removal reaches a few steps out into the air, so that smoothing it leaves no skin of a prong behind.
    const NodeMask aroundTips = tips.Dilated(3 * base.GetStep(), task);
    prongs.removal = aroundTips.Without(nearThick, task).Without(spared, task).ToSolid(site.base.grid, task);
  }
  return prongs;
}

} // namespace dexel::detail
