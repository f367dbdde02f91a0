#include "Build/dexelGuideLayout.h"

#include "Build/dexelFence.h"
#include "Support/dexelText.h"

namespace dexel::detail
{
namespace
{
Frame
FrameOf(const GuidePlan & plan)
{
  RequireValid(plan);
  const auto * box = std::get_if<BoxFootprint>(&plan.footprint);
  return box != nullptr ? Frame(plan.insertion, box->axes) : Frame(plan.insertion);
}

/** A feature under two pitches could fall between the rays. */
void
RequireResolved(double size, const std::string & name, double spacing)
{
  if (size < 2 * spacing)
  {
    throw Error(Text('"', name, "\" is ", size, ", too fine for the rays; set \"spacing\" to ", size / 2, " or less"));
  }
}

/** Unit vectors at right angles: the second along `normal`, and the first as near as it can be to `direction`. */
std::array<Vector, 3>
SquareAxes(const Vector & direction, const Vector & normal)
{
  const Vector second = Normalized(normal);
  const Vector third = Normalized(Cross(Normalized(direction), second));
  return { Cross(second, third), second, third };
}

Tool
LayOut(const Sleeve & sleeve, const std::string & name, const Frame & frame, double spacing)
{
  RequireResolved(sleeve.bore, name + ".bore", spacing);
  const Vector entry = frame.Into(sleeve.entry);
  const Vector direction = frame.Into(sleeve.direction);
  const auto   axes = SquareAxes(direction, Frame(direction).OutOf({ 0, 1, 0 }));
  return { name,
           Convex::Cylinder(
             entry - sleeve.height / 2 * axes[0], axes, sleeve.height / 2, sleeve.bore / 2 + sleeve.wall),
           { Convex::Cylinder(entry, axes, Bounds::Far, sleeve.bore / 2) } };
}

Tool
LayOut(const Slot & slot, const std::string & name, const Frame & frame, double spacing)
{
  RequireResolved(slot.width, name + ".width", spacing);
  RequireResolved(slot.length, name + ".length", spacing);
  const Vector entry = frame.Into(slot.entry);
  const auto   axes = SquareAxes(frame.Into(slot.direction), frame.Into(slot.normal));
  const Vector half{ Bounds::Far, slot.width / 2, slot.length / 2 };
  Tool         tool{ name,
             Convex::Cuboid(
               entry - slot.height / 2 * axes[0], axes, { slot.height / 2, half[1] + slot.wall, half[2] + slot.wall }),
             { Convex::Cuboid(entry, axes, half) } };

  // Contouring bevels a corner by up to 0.6 pitches, which would catch a blade. As in milling, each corner is relieved:
  // by half of that, so that the slot errs equally little either way.
  const double relief = 0.29 * spacing;
  const double inset = spacing - relief;
  for (const double across : { inset - half[1], half[1] - inset })
  {
    for (const double along : { inset - half[2], half[2] - inset })
    {
      tool.cuts.push_back(
        Convex::Cuboid(entry + across * axes[1] + along * axes[2], axes, { Bounds::Far, spacing, spacing }));
    }
  }
  return tool;
}

template <typename TPlanned>
void
AddTools(const std::vector<TPlanned> & planned, const char * key, double spacing, GuideLayout & layout)
{
  for (std::size_t i = 0; i < planned.size(); ++i)
  {
    const std::string name = Text(key, '[', i, ']');
    RequireResolved(planned[i].wall, name + ".wall", spacing);
    layout.tools.push_back(LayOut(planned[i], name, layout.frame, spacing));
    layout.toolBounds = Hull(layout.toolBounds, layout.tools.back().body.GetBounds());
  }
}
} // namespace

GuideLayout::GuideLayout(const GuidePlan & plan)
  : frame(FrameOf(plan))
  , reach(plan.clearance + plan.thickness)
{
  RequireResolved(plan.thickness, "thickness", plan.spacing);
  if (const auto * box = std::get_if<BoxFootprint>(&plan.footprint))
  {
    const auto axes = SquareAxes(frame.Into(box->axes[0]), frame.Into(box->axes[1]));
    solid = Convex::Cuboid(frame.Into(box->center), axes, 0.5 * box->size);
  }
  else if (const auto * sphere = std::get_if<SphereFootprint>(&plan.footprint))
  {
    solid = Convex::Ball(frame.Into(sphere->center), sphere->radius);
  }
  else
  {
    for (const Vector & point : std::get<CurveFootprint>(plan.footprint).points)
    {
      curve.push_back(frame.Into(point));
    }
  }
  footprintBounds = solid ? solid->GetBounds() : FenceBounds(curve, reach);
  AddTools(plan.sleeves, "sleeves", plan.spacing, *this);
  AddTools(plan.slots, "slots", plan.spacing, *this);
}

Bounds
GuideLayout::GetInfluence() const
{
  Bounds influence = Grown(Hull(footprintBounds, toolBounds), 2 * reach);
  influence.lower[0] = -Bounds::Far;
  return influence;
}

} // namespace dexel::detail
