// The whole-number costs that the envelope sweep adds up.
#ifndef dexelStepCosts_h
#define dexelStepCosts_h

#include "Shape/dexelKernel.h"

#include <optional>

namespace dexel::detail
{

/** The cost of each signed number of steps from a seed along one axis: a convex function, least at zero. */
template <typename Key>
class StepCosts
{
public:
  /** Steps past the reach can be read for this many more, which is the most lanes in a vector of keys. */
  static constexpr int Margin = 16;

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

  [[nodiscard]] const Key *
  At(int steps) const
  {
    return &m_Costs[Margin + lower + steps];
  }

  int lower;
  int upper;

  /** The cost of whatever is out of reach. Twice this still fits a key. */
  Key beyond;

private:
  std::vector<Key> m_Costs;
};

/** A kernel's rule in fixed point. The costs within a slice are rounded, so each number of slices gets its own limit,
 * fitted to tell exactly the offsets that the kernel holds from those that it does not. */
struct FixedKernel
{
  /** For offsets within a box of this size. None if a radius is too long, or rounding leaves no such limits. */
  static std::optional<FixedKernel>
  Fit(const Kernel & kernel, const Index & size);

  struct Across
  {
    /** [slices from the seed]: the highest cost within a slice that still reaches so far. */
    std::vector<std::int32_t> limits;

    /** Turns what a cost leaves of the budget into a squared number of slices, to well within half a slice. */
    float scale;

    /** Whether that number tells the slices in reach by itself, as it does unless an offset all but grazes the kernel.
     */
    bool plain;
  };

  StepCosts<std::int32_t> alongRay;
  StepCosts<std::int32_t> acrossRows;

  /** [side], or one for both. */
  std::vector<Across> acrossSlices;
};

} // namespace dexel::detail

#endif
