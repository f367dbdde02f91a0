#ifndef dexelTool_h
#define dexelTool_h

#include "Build/dexelConvex.h"
#include "Build/dexelFrame.h"
#include "dexelGuidePlan.h"

namespace dexel::detail
{

/** Stands for no end to a channel, in millimetres. It is past any plan's limits. */
constexpr double Endless = 1e5;

/** A straight passage of round or rectangular section: a bore, a slot or a window. Depths count from the entry, along
 * axes[0]. `margin` widens the section all round. */
struct Channel
{
  Vector                entry;
  std::array<Vector, 3> axes;
  bool                  round;

  /** Along axes[1] and axes[2]. */
  double halfWidth;
  double halfLength;

  [[nodiscard]] Convex
  Between(double from, double to, double margin = 0) const;

  /** Points at depth 0, at most about `step` apart: round the section's edge, and all over the section. */
  [[nodiscard]] std::vector<Vector>
  Outline(double margin, double step) const;
  [[nodiscard]] std::vector<Vector>
  Cover(double margin, double step) const;
};

/** A sleeve or a slot, with the printer's fit added. */
struct Tool
{
  std::string name;
  Channel     channel;
  double      wall;
  double      height;

  std::optional<double> depth;

  /** How much wider than the bore a metal sleeve's seat is on each side, and the depth of its shoulder. */
  double ledge;
  double shoulder;

  /** From the bore to the outside of the wall. */
  [[nodiscard]] double
  GetMargin() const
  {
    return ledge + wall;
  }

  /** The walls and all within them, from the stop down to a depth. */
  [[nodiscard]] Convex
  GetBody(double bottom) const
  {
    return channel.Between(-height, bottom, GetMargin());
  }

  /** How deep the drill or saw is taken to go. */
  [[nodiscard]] double
  GetReach() const
  {
    return depth.value_or(20);
  }

  /** The depth from which the drill or saw needs a free way to its entry. */
  [[nodiscard]] double
  GetApproach() const
  {
    return -height - 20;
  }
};

/** The sleeves, then the slots; by default in LPS. */
std::vector<Tool>
ListTools(const GuidePlan & plan, const Frame & frame = Frame({ 1, 0, 0 }));

/** Of the tool with that place in ListTools, in LPS. */
inline const Vector &
EntryOf(const GuidePlan & plan, std::size_t tool)
{
  return tool < plan.sleeves.size() ? plan.sleeves[tool].entry : plan.slots[tool - plan.sleeves.size()].entry;
}

std::vector<Channel>
ListWindows(const GuidePlan & plan, const Frame & frame);

} // namespace dexel::detail

#endif
