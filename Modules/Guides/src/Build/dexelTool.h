// The shapes of a plan's sleeves, slots and windows, and of the instruments that go through them. A "tool" is a sleeve
// or a slot. A "depth" counts from the tool's entry on the anatomy, along the way that the instrument advances.
#ifndef dexelTool_h
#define dexelTool_h

#include "Build/dexelConvex.h"
#include "Build/dexelFrame.h"
#include "dexelGuidePlan.h"

namespace dexel::detail
{

/** A length in millimetres that stands for no end at all. It is past any plan's limits. */
constexpr double Endless = 1e5;

/** A straight passage of round or rectangular section: a bore, a slot or a window. In its functions, `margin` widens
 * the section all round. */
struct Channel
{
  Vector entry;

  /** The passage runs along axes[0]. A slot's width lies along axes[1], and its length along axes[2]. */
  std::array<Vector, 3> axes;
  bool                  round;

  /** Half of the section's size along axes[1] and axes[2]. For a round one, both are its radius. */
  double halfWidth;
  double halfLength;

  /** Returns the point of the passage's axis at a depth. */
  [[nodiscard]] Vector
  At(double depth) const
  {
    return entry + depth * axes[0];
  }

  /** Returns the stretch between two depths. */
  [[nodiscard]] Convex
  Between(double from, double to, double margin = 0) const;

  /** Returns points round the edge of the section at depth 0, at most about `step` apart. */
  [[nodiscard]] std::vector<Vector>
  Outline(double margin, double step) const;

  /** Returns points all over the section at depth 0, at most about `step` apart. The first is the entry. */
  [[nodiscard]] std::vector<Vector>
  Cover(double margin, double step) const;
};

/** A stretch of what goes into the patient: a drill, an implant or a saw cut, in its planned position. */
struct Cut
{
  Channel section;
  double  depth;
};

/** A sleeve or a slot, with the printer's fit added to its channel. */
struct Tool
{
  /** How deep a tool of version 1 is taken to go if the plan does not say, in millimetres. */
  static constexpr double AssumedDepth = 20;

  /** The lengths over the stop that must be free for the instrument, and for the head of a handpiece. */
  static constexpr double ApproachLength = 20;
  static constexpr double HandpieceLength = 30;

  std::string name;
  Channel     channel;
  double      wall;
  double      height;

  std::optional<double> depth;

  /** How much wider than the bore a metal sleeve's seat is on each side, and the depth of its shoulder. */
  double ledge;
  double shoulder;

  /** The size of the instrument where it is under that of the channel: a drill's diameter, or a blade's width. */
  std::optional<double> instrumentSize{};

  std::optional<SleeveImplant> implant{};
  std::optional<double>        handpiece{};
  std::vector<Label>           cuts{};
  bool                         through = false;

  [[nodiscard]] bool
  IsDrill() const
  {
    return channel.round;
  }

  /** Returns the distance from the channel to the outside of the wall. */
  [[nodiscard]] double
  GetMargin() const
  {
    return ledge + wall;
  }

  /** Returns the walls and all within them, from the stop down to a depth. */
  [[nodiscard]] Convex
  GetBody(double bottom) const
  {
    return channel.Between(-height, bottom, GetMargin());
  }

  /** Returns how deep the drill or saw is taken to go. */
  [[nodiscard]] double
  GetReach() const
  {
    return depth.value_or(AssumedDepth);
  }

  /** Returns the depth from which the drill or saw needs a free way to its entry. It is negative. */
  [[nodiscard]] double
  GetApproach() const
  {
    return -height - ApproachLength;
  }

  /** Returns the planned path: first that of the drill or saw, and then that of the implant if there is one. */
  [[nodiscard]] std::vector<Cut>
  ListCuts() const;

  /** Returns the section that must be free above the stop. The tool must have a handpiece. */
  [[nodiscard]] Channel
  GetHandpieceSection() const;
};

/** Returns the plan's sleeves, then its slots. They are in LPS unless a frame is given. */
std::vector<Tool>
ListTools(const GuidePlan & plan, const Frame & frame = Frame::Lps());

/** Returns the entry, in LPS, of the tool that has this place in ListTools. */
inline const Vector &
EntryOf(const GuidePlan & plan, std::size_t tool)
{
  return tool < plan.sleeves.size() ? plan.sleeves[tool].entry : plan.slots[tool - plan.sleeves.size()].entry;
}

/** Returns the plan's windows as round channels in a frame. */
std::vector<Channel>
ListWindows(const GuidePlan & plan, const Frame & frame);

} // namespace dexel::detail

#endif
