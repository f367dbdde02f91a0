// Helpers for seeded random tests of Core.
#ifndef dexelForSeeds_h
#define dexelForSeeds_h

#include "dexelRandomCases.h"

#include <hwy/targets.h>

namespace oracle
{

/** Calls check(random) for the seeds below `count`, and stops at the first failure. The seeds take turns among the
 * instruction sets that this machine has. */
template <typename TCheck>
void
ForSeeds(unsigned int count, const TCheck & check)
{
  const auto targets = hwy::SupportedAndGeneratedTargets();
  for (unsigned int seed = 0; seed < count && !testing::Test::HasFailure(); ++seed)
  {
    const auto target = targets[seed % targets.size()];
    SCOPED_TRACE("seed " + std::to_string(seed) + " on " + hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    Random random(seed);
    check(random);
  }
  hwy::SetSupportedTargetsForTest(0);
}

/** Returns a random box within `box` that holds at least one voxel. */
inline dexel::Box
PartOf(const dexel::Box & box, Random & random)
{
  dexel::Box part;
  for (int axis = 0; axis < 3; ++axis)
  {
    const int skipped = random.Between(0, static_cast<int>(box.size[axis]) - 1);
    part.start[axis] = box.start[axis] + skipped;
    part.size[axis] = random.Between(1, static_cast<int>(box.size[axis]) - skipped);
  }
  return part;
}

} // namespace oracle

#endif
