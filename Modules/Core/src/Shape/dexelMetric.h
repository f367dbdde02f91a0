// Squared distances in whole numbers, with weights from continued fractions.
#ifndef dexelMetric_h
#define dexelMetric_h

#include "Shape/dexelKernel.h"

namespace dexel::detail
{

/** A kernel's costs as whole numbers, so that "nearer" and "as near" have exact answers. Steps whose lengths are in a
 * simple ratio, such as 0.1 and 0.3 mm, get weights in exactly that ratio however the spacing was rounded. */
class Metric
{
public:
  /** For offsets within an image of this size. The cost of any offset in reach stays below 2^bits. */
  Metric(const Kernel & kernel, const Index & size, int bits);

  [[nodiscard]] const std::vector<Level> &
  GetLevels(int axis) const
  {
    return m_Levels[axis];
  }

  [[nodiscard]] std::int64_t
  Cost(int axis, Side side, std::int64_t steps) const
  {
    return m_Weights[axis][side] * steps * steps;
  }

  /** Dearer than any offset in reach. */
  [[nodiscard]] std::int64_t
  GetCeiling() const
  {
    return m_Ceiling;
  }

  /** Whether every offset that costs less than the ceiling is in reach. Rounding may leave that in doubt. */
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
