// The run sweep's inner loops: the outer envelope of a peak's discs, a vector of rows at a time.
#ifndef dexelProfiles_h
#define dexelProfiles_h

#include "Sweeps/Runs/dexelPeaks.h"

namespace dexel::detail
{

/** The most doubles in a vector. Arrays of ends have this much room past their last entry. */
constexpr int MostLanes = 8;

/** For one half-sweep across rows: the kernel's extent along the ray, for each slice level and number of rows. */
struct ExtentTable
{
  ExtentTable(const Kernel & kernel, const std::vector<Level> & sliceLevels, Side rowSide, int rows, bool voxels);

  bool                               wholeNumbers;
  std::size_t                        stride;
  std::vector<int>                   rowsReached; // [level], counting the seed's own
  std::array<std::vector<double>, 2> extents;     // [side][level * stride + rows]; minus infinity where it misses
};

/** One interval for each of a sequence of rows; an empty one runs from infinity to minus infinity. */
struct Profile
{
  explicit Profile(std::size_t rows)
    : begins(rows + MostLanes, std::numeric_limits<double>::infinity())
    , ends(rows + MostLanes, -std::numeric_limits<double>::infinity())
  {}

  std::vector<double> begins;
  std::vector<double> ends;
};

/** Writes where the peak's dilation meets its own row and each further one, and gives the number of those rows. */
int
TracePeak(const Peak & peak, const ExtentTable & table, Profile & profile);

/** Joins a peak's first `count` intervals to those of `into` from `offset` on. Lists the ones that could not be joined
 * because they lie apart, and gives their number. */
int
JoinProfile(const Profile & peak, int count, Profile & into, int offset, int * apart);

} // namespace dexel::detail

#endif
