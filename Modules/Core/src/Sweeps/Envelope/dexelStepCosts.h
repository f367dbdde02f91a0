// The whole-number costs that the envelope sweep adds up, and a kernel's distance rule in terms of them.
#ifndef dexelStepCosts_h
#define dexelStepCosts_h

#include "Shape/dexelKernel.h"

#include <optional>

namespace dexel::detail
{

/** A table of the cost of each signed number of steps from a seed along one axis. The costs must be convex, and least
 * at zero steps. */
template <typename Key>
class StepCosts
{
public:
  /** The table can be read for this many steps past the reach on each side, which is the most lanes in a vector of
   * keys. */
  static constexpr int Margin = 16;

  /** Fills the table with cost(steps) within `reach`, and with `unreached` in the margins. */
  template <typename TCost>
  StepCosts(const Level & reach, Key unreached, const TCost & cost)
    : lower(reach.lower)
    , upper(reach.upper)
    , beyond(unreached)
    , m_Costs(Margin + lower + 1 + upper + Margin, unreached)
  {
    for (int steps = -lower; steps <= upper; ++steps)
    {
      m_Costs[Margin + lower + steps] = static_cast<Key>(cost(steps));
    }
  }

  /** Returns the entry for a number of steps. Those for more steps follow it. */
  [[nodiscard]] const Key *
  At(int steps) const
  {
    return &m_Costs[Margin + lower + steps];
  }

  /** How many steps are in reach toward lower and toward higher indices. */
  int lower;
  int upper;

  /** The cost of whatever is out of reach. Twice this cost still fits a key. */
  Key beyond;

private:
  std::vector<Key> m_Costs;
};

/** A kernel's distance rule in fixed point. The costs within a slice are rounded, so one budget would misjudge some
 * offsets. Instead each number of slices has its own limit, which is fitted to separate exactly the offsets that the
 * kernel holds from those that it does not. */
struct FixedKernel
{
  /** Fits a kernel for offsets within a box of this size. Returns nullopt if a radius is too long, if rounding leaves
   * no such limits, or if the kernel is one for pairs across slices. */
  static std::optional<FixedKernel>
  Fit(const Kernel & kernel, const Index & size);

  /** How far a cost within a slice reaches across slices, toward one side. */
  struct Across
  {
    /** For each number of slices from the seed, the highest cost within a slice that still reaches so far. */
    std::vector<std::int32_t> limits;

    /** The factor that turns what a cost leaves of the budget into a squared number of slices. The root of that is
     * right to well within half a slice. */
    float scale;

    /** Whether that squared number tells the slices in reach by itself, without the limits. It does unless some offset
     * all but grazes the kernel's surface. */
    bool plain;
  };

  StepCosts<std::int32_t> alongRay;
  StepCosts<std::int32_t> acrossRows;

  /** One entry for each side, or a single one if the two sides are alike. */
  std::vector<Across> acrossSlices;
};

} // namespace dexel::detail

#endif
