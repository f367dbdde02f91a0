#ifndef dexelIntervals_h
#define dexelIntervals_h

#include "Storage/dexelRayBooleans.h"

namespace dexel::detail
{

/** Replaces `runs` with the union of intervals that come in any order, cut to `limits`. Both sweeps work in doubles;
 * for voxels the intervals are already whole numbers, with the end one past the last voxel. */
template <typename T>
void
Unite(RealRun * first, RealRun * last, const Run<T> & limits, std::vector<Run<T>> & runs)
{
  const auto earlier = [](const RealRun & a, const RealRun & b) { return a.begin < b.begin; };
  if (!std::is_sorted(first, last, earlier))
  {
    std::sort(first, last, earlier);
  }
  runs.clear();
  for (; first != last; ++first)
  {
    Append(runs,
           Run<T>{ static_cast<T>(std::max<double>(first->begin, limits.begin)),
                   static_cast<T>(std::min<double>(first->end, limits.end)) });
  }
}

} // namespace dexel::detail

#endif
