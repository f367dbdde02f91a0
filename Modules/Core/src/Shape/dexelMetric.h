// Squared distances as whole numbers, for deciding which of several labels is the nearest.
#ifndef dexelMetric_h
#define dexelMetric_h

#include "Shape/dexelKernel.h"

namespace dexel::detail
{

/** A kernel's costs as whole numbers, so that "nearer" and "as near" have exact answers. Each side of each axis has a
 * weight, and n steps cost weight * n^2. Steps whose lengths are in a simple ratio, such as 0.1 and 0.3 mm, get
 * weights in exactly the square of that ratio, however the spacing was rounded. */
class Metric
{
public:
  /** Makes the metric for offsets within an image of this size. The cost of any offset in reach stays below 2^bits. The
   * kernel must not be empty. */
  Metric(const Kernel & kernel, const Index & size, int bits);

  /** Returns the kernel's levels along an axis of the image. */
  [[nodiscard]] const std::vector<Level> &
  GetLevels(int axis) const
  {
    return m_Levels[axis];
  }

  /** Returns the cost of a number of steps to one side along an axis. */
  [[nodiscard]] std::int64_t
  Cost(int axis, Side side, std::int64_t steps) const
  {
    return m_Weights[axis][side] * steps * steps;
  }

  /** Returns a cost that is higher than that of any offset in reach. */
  [[nodiscard]] std::int64_t
  GetCeiling() const
  {
    return m_Ceiling;
  }

  /** Returns whether every offset that costs less than the ceiling is sure to be in reach. Rounded weights can leave
   * that in doubt. */
  [[nodiscard]] bool
  IsCeilingTight() const
  {
    return m_Tight;
  }

private:
  std::array<std::vector<Level>, 3>          m_Levels;
  std::array<std::array<std::int64_t, 2>, 3> m_Weights{};
  std::int64_t                               m_Ceiling = 0;
  bool                                       m_Tight = false;
};

} // namespace dexel::detail

#endif
