// Turns a plan's sleeves, slots and windows into channels, and spreads points over their sections.
#include "Build/dexelTool.h"

#include "Plan/dexelPlanRules.h"

#include <cassert>

namespace dexel::detail
{
namespace
{
/** However large a section is, this many steps cross it. */
constexpr double MostSteps = 200;

/** The width of a saw's blade if the plan does not say, in millimetres. */
constexpr double UsualBlade = 10;

int
CountSteps(double length, double step)
{
  return static_cast<int>(std::clamp(std::ceil(length / step), 1.0, MostSteps));
}

Channel
MakeBore(const Vector & entry, const Vector & direction, double diameter)
{
  return { entry, Frame(direction).GetAxes(), true, diameter / 2, diameter / 2 };
}

Channel
WithDiameter(const Channel & bore, double diameter)
{
  return { bore.entry, bore.axes, true, diameter / 2, diameter / 2 };
}

/** Fills the fields that sleeves and slots share. */
template <typename TPlanned>
Tool
MakeTool(const TPlanned & planned, const std::string & name, const Channel & channel)
{
  Tool tool{ name, channel, planned.wall, planned.height, planned.depth, 0, -planned.height };
  tool.cuts = planned.cuts;
  tool.through = planned.through;
  return tool;
}
} // namespace

Convex
Channel::Between(double from, double to, double margin) const
{
  const Vector center = At((from + to) / 2);
  if (round)
  {
    return Convex::Cylinder(center, axes, (to - from) / 2, halfWidth + margin);
  }
  return Convex::Cuboid(center, axes, { (to - from) / 2, halfWidth + margin, halfLength + margin });
}

std::vector<Vector>
Channel::Outline(double margin, double step) const
{
  const Vector        across = (halfWidth + margin) * axes[1];
  const Vector        along = (halfLength + margin) * axes[2];
  std::vector<Vector> points;
  // Each pass makes one side of a rectangle, or one quarter of a circle, and its mirror image through the entry.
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
  const double        toMiddle = std::min(halfWidth, halfLength) + margin;
  const int           rings = CountSteps(toMiddle, step);
  std::vector<Vector> points{ entry };
  for (int ring = 0; ring < rings; ++ring)
  {
    const std::vector<Vector> outline = Outline(margin - toMiddle * ring / rings, step);
    points.insert(points.end(), outline.begin(), outline.end());
  }
  return points;
}

std::vector<Cut>
Tool::ListCuts() const
{
  // A blade is moved from one end of its slot to the other, so a saw's path is the whole slot.
  const bool       isThinDrill = IsDrill() && instrumentSize;
  std::vector<Cut> path{ { isThinDrill ? WithDiameter(channel, *instrumentSize) : channel, GetReach() } };
  if (implant)
  {
    path.push_back({ WithDiameter(channel, implant->diameter), implant->length });
  }
  return path;
}

Channel
Tool::GetHandpieceSection() const
{
  assert(handpiece.has_value());
  return WithDiameter(channel, *handpiece);
}

std::vector<Tool>
ListTools(const GuidePlan & plan, const Frame & frame)
{
  std::vector<Tool> tools;
  for (std::size_t i = 0; i < plan.sleeves.size(); ++i)
  {
    const Sleeve & sleeve = plan.sleeves[i];
    const Channel  bore = MakeBore(frame.Into(sleeve.entry), frame.Into(sleeve.direction), sleeve.bore + plan.fit);
    Tool &         tool = tools.emplace_back(MakeTool(sleeve, ToolName(sleeve, "sleeves", i), bore));
    if (sleeve.seat)
    {
      tool.ledge = (sleeve.seat->bore - sleeve.bore) / 2;
      tool.shoulder += sleeve.seat->height;
    }
    if (sleeve.drill && *sleeve.drill < sleeve.bore)
    {
      tool.instrumentSize = sleeve.drill;
    }
    tool.implant = sleeve.implant;
    tool.handpiece = sleeve.handpiece;
  }
  for (std::size_t i = 0; i < plan.slots.size(); ++i)
  {
    const Slot &  slot = plan.slots[i];
    const auto    axes = SquareAxes(frame.Into(slot.direction), frame.Into(slot.normal));
    const Channel opening{ frame.Into(slot.entry), axes, false, (slot.width + plan.fit) / 2, slot.length / 2 };
    Tool &        tool = tools.emplace_back(MakeTool(slot, ToolName(slot, "slots", i), opening));
    if (const double blade = slot.blade.value_or(UsualBlade); blade < slot.length)
    {
      tool.instrumentSize = blade;
    }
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
    const Vector direction = window.direction.value_or(plan.insertion);
    windows.push_back(MakeBore(frame.Into(window.center), frame.Into(direction), window.diameter));
  }
  return windows;
}

} // namespace dexel::detail
