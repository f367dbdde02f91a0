// Turns the pads of a plan into shapes in the frame of its insertion.
#include "Build/dexelPad.h"

#include "Build/dexelFence.h"
#include "Plan/dexelPlanRules.h"

namespace dexel::detail
{

Pad::Pad(const GuidePad & planned, std::string key, const Frame & frame, double reach)
  : name(std::move(key))
{
  if (const auto * box = std::get_if<BoxFootprint>(&planned))
  {
    const auto axes = SquareAxes(frame.Into(box->axes[0]), frame.Into(box->axes[1]));
    solid = Convex::Cuboid(frame.Into(box->center), axes, 0.5 * box->size);
  }
  else if (const auto * sphere = std::get_if<SphereFootprint>(&planned))
  {
    solid = Convex::Ball(frame.Into(sphere->center), sphere->radius);
  }
  else
  {
    curve = frame.Into(std::get<CurveFootprint>(planned).points);
  }
  bounds = solid ? solid->GetBounds() : FenceBounds(curve, reach);
  if (IsEmpty(bounds))
  {
    throw Error('"' + name + R"(" is a curve that encloses nothing as seen along "insertion"; check both)");
  }
}

bool
Pad::Holds(const Vector & point) const
{
  return solid ? solid->Holds(point) : !IsEmpty(Common(bounds, { point, point }));
}

void
Pad::Refuse() const
{
  throw Error('"' + name + R"(" misses the anatomy, or holds none that "insertion" can reach)" +
              (mayBeKeptOut ? R"( clear of "keep_out")" : "") +
              R"(; check its place, that no other bone covers it, and whether the plan needs "space": "RAS")");
}

std::vector<Pad>
ListPads(const GuidePlan & plan, const Frame & frame)
{
  std::vector<Pad> pads;
  for (const GuidePad & planned : ListPads(plan))
  {
    pads.emplace_back(planned, PadName(plan, pads.size()), frame, plan.clearance + plan.thickness);
    pads.back().mayBeKeptOut = !plan.keepOut.empty();
  }
  return pads;
}

} // namespace dexel::detail
