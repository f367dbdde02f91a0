// The shapes of sleeves, slots and windows.
#include "Build/dexelTool.h"

#include "Plan/dexelPlanRules.h"

namespace dexel::detail
{
namespace
{
/** However large a section is, this many steps cross it. */
constexpr double MostSteps = 200;

int
CountSteps(double length, double step)
{
  return static_cast<int>(std::clamp(std::ceil(length / step), 1.0, MostSteps));
}

Channel
Bore(const Vector & entry, const Vector & direction, double diameter)
{
  return { entry, Frame(direction).GetAxes(), true, diameter / 2, diameter / 2 };
}

template <typename TPlanned>
Tool
MakeTool(const TPlanned & planned, const std::string & place, const Channel & channel)
{
  return { planned.name.empty() ? place : planned.name,
           channel,
           planned.wall,
           planned.height,
           planned.depth,
           0,
           -planned.height };
}
} // namespace

Convex
Channel::Between(double from, double to, double margin) const
{
  const Vector center = entry + (from + to) / 2 * axes[0];
  return round ? Convex::Cylinder(center, axes, (to - from) / 2, halfWidth + margin)
               : Convex::Cuboid(center, axes, { (to - from) / 2, halfWidth + margin, halfLength + margin });
}

std::vector<Vector>
Channel::Outline(double margin, double step) const
{
  const Vector        across = (halfWidth + margin) * axes[1];
  const Vector        along = (halfLength + margin) * axes[2];
  std::vector<Vector> points;
  for (const auto & [first, second] : { std::pair(across, along), std::pair(along, -1 * across) })
  {
    const int steps = CountSteps(2 * Norm(second), step);
    for (int i = 0; i < steps; ++i)
    {
      const double share = (i + 0.5) / steps;
      const Vector offset =
        round ? std::cos(share * Pi / 2) * first + std::sin(share * Pi / 2) * second : first + (2 * share - 1) * second;
      points.insert(points.end(), { entry + offset, entry - offset });
    }
  }
  return points;
}

std::vector<Vector>
Channel::Cover(double margin, double step) const
{
  const double        inward = std::min(halfWidth, halfLength) + margin;
  const int           rings = CountSteps(inward, step);
  std::vector<Vector> points{ entry };
  for (int ring = 0; ring < rings; ++ring)
  {
    const std::vector<Vector> outline = Outline(margin - inward * ring / rings, step);
    points.insert(points.end(), outline.begin(), outline.end());
  }
  return points;
}

std::vector<Tool>
ListTools(const GuidePlan & plan, const Frame & frame)
{
  std::vector<Tool> tools;
  for (std::size_t i = 0; i < plan.sleeves.size(); ++i)
  {
    const Sleeve & sleeve = plan.sleeves[i];
    const Channel  bore = Bore(frame.Into(sleeve.entry), frame.Into(sleeve.direction), sleeve.bore + plan.fit);
    Tool &         tool = tools.emplace_back(MakeTool(sleeve, ItemName("sleeves", i), bore));
    if (sleeve.seat)
    {
      tool.ledge = (sleeve.seat->bore - sleeve.bore) / 2;
      tool.shoulder += sleeve.seat->height;
    }
  }
  for (std::size_t i = 0; i < plan.slots.size(); ++i)
  {
    const Slot & slot = plan.slots[i];
    const auto   axes = SquareAxes(frame.Into(slot.direction), frame.Into(slot.normal));
    tools.push_back(MakeTool(slot,
                             ItemName("slots", i),
                             { frame.Into(slot.entry), axes, false, (slot.width + plan.fit) / 2, slot.length / 2 }));
  }
  return tools;
}

std::vector<Channel>
ListWindows(const GuidePlan & plan, const Frame & frame)
{
  std::vector<Channel> windows;
  windows.reserve(plan.windows.size());
  for (const GuideWindow & window : plan.windows)
  {
    windows.push_back(
      Bore(frame.Into(window.center), frame.Into(window.direction.value_or(plan.insertion)), window.diameter));
  }
  return windows;
}

} // namespace dexel::detail
