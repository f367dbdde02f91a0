// The inner loops of the run sweep. They find the interval in which a peak's dilation meets each row, which we call its
// profile, and unite profiles. Both work on a SIMD vector of rows at a time.
//
// A peak is a group of overlapping runs from nearby slices, whose dilation meets each row in one interval. A level
// ranks the distance of such a slice. dexelPeaks.h explains both.
#ifndef dexelProfiles_h
#define dexelProfiles_h

#include "Sweeps/Runs/dexelPeaks.h"

namespace dexel::detail
{

/** The most doubles in a SIMD vector. Arrays of ends have this much room past their last entry. */
constexpr int MostLanes = 8;

/** The kernel's extent along the ray, for each slice level and each number of rows toward one side. */
struct ExtentTable
{
  /** Makes the table toward `rowSide`, for a grid of this many rows. `voxels` says whether runs are whole voxels. */
  ExtentTable(const Kernel & kernel, const std::vector<Level> & sliceLevels, Side rowSide, int rows, bool voxels);

  /** Whether ends are rounded inward to whole voxels. */
  bool wholeNumbers;

  /** The number of entries for each level in `extents`. */
  std::size_t stride;

  /** For each level, how many rows the kernel reaches. The seed's own row counts. */
  std::vector<int> rowsReached;

  /** For each side along the ray, the extent at [level * stride + rows]. It is minus infinity where the kernel misses.
   */
  std::array<std::vector<double>, 2> extents;
};

/** One interval for each of a sequence of rows. An empty interval runs from infinity to minus infinity. */
struct Profile
{
  explicit Profile(std::size_t rows)
    : begins(rows + MostLanes, std::numeric_limits<double>::infinity())
    , ends(rows + MostLanes, -std::numeric_limits<double>::infinity())
  {}

  std::vector<double> begins;
  std::vector<double> ends;
};

/** Writes to `profile` where the peak's dilation meets its own row and each further row. Returns the number of those
 * rows. */
int
TracePeak(const Peak & peak, const ExtentTable & table, Profile & profile);

/** Unites the first `count` intervals of `peak` with those of `into` from `offset` on. Where the two do not meet,
 * `into` is left as it is, and the interval's index is written to `apart`. Returns the number of such indices, for
 * which `apart` has `count` places. Whole SIMD vectors are united, so the intervals of `peak` just past `count` must be
 * empty, as TracePeak leaves them. */
int
JoinProfile(const Profile & peak, int count, Profile & into, int offset, int * apart);

} // namespace dexel::detail

#endif
