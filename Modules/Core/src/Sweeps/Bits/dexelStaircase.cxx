// Finds the corners of each row's staircase. Going from the outermost slice level to the centre, the kernel's extent
// along the ray only grows, and there is a corner wherever it takes in another ray level.
#include "Sweeps/Bits/dexelStaircase.h"

#include <algorithm>

namespace dexel::detail
{

Staircase::Staircase(const Kernel & kernel, const Index & size)
  : rayLevels(kernel.GetLevels(0, size[0]))
  , sliceLevels(kernel.GetLevels(2, size[2]))
  , corners(rayLevels.size())
  , rows(sliceLevels.size())
{
  const int lastRow = kernel.Reach(1, Upper, size[1] - 1);
  for (int row = -kernel.Reach(1, Lower, size[1] - 1); row <= lastRow; ++row)
  {
    const double rowCost = kernel.Cost(1, row);

    // The ray levels before `held` are in the kernel at the slice levels that have been seen so far.
    auto held = rayLevels.begin();
    for (auto level = static_cast<int>(sliceLevels.size()) - 1; level >= 0; --level)
    {
      const double lower = kernel.Extent(Lower, rowCost, sliceLevels[level].cost);
      const double upper = kernel.Extent(Upper, rowCost, sliceLevels[level].cost);
      const auto   past = std::partition_point(
        held, rayLevels.end(), [&](const Level & x) { return x.lower <= lower && x.upper <= upper; });
      if (past != held)
      {
        corners[past - rayLevels.begin() - 1].push_back({ row, level });
        held = past;
      }
      if (held != rayLevels.begin())
      {
        rows[level].lower = std::max(rows[level].lower, -row);
        rows[level].upper = std::max(rows[level].upper, row);
      }
    }
  }
}

} // namespace dexel::detail
