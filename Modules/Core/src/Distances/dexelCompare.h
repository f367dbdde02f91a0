// Compares two segmentations label by label: how they overlap, and how far apart their surfaces lie.
#ifndef dexelCompare_h
#define dexelCompare_h

#include "dexelLabels.h"

#include <limits>

namespace dexel::detail
{

/** How one label of image A compares with the same label of image B.
 *
 * A label's surface is those of its voxels that share a face with another value, or with the outside of the image. A
 * surface distance runs from a voxel of one surface to the nearest voxel of the other. Distances are in millimetres,
 * between the centres of voxels. If one image lacks the label, both Dice scores are zero and every distance is NaN. */
struct Comparison
{
  static constexpr double Undefined = std::numeric_limits<double>::quiet_NaN();

  Label        label = 0;
  std::int64_t voxelsInA = 0;
  std::int64_t voxelsInB = 0;

  /** Twice the number of shared voxels, over the sum of the two numbers of voxels. */
  double dice = 0;

  /** The share of the voxels of both surfaces whose surface distance is within the tolerance. */
  double surfaceDice = 0;

  /** The largest surface distance in either direction. */
  double hausdorff = Undefined;

  /** The larger of the two directions' 95th percentiles, each interpolated linearly between its neighbours. */
  double hausdorff95 = Undefined;

  /** The mean of the surface distances of both directions together. */
  double meanDistance = Undefined;

  /** The least distance from a voxel of A to a voxel of B. It is zero if they share a voxel. */
  double gap = Undefined;

  /** If A lies within B, the least distance from A to a voxel that is not in B. A dilation of A by anything less stays
   * within B. The outside of the image does not count, so the margin is infinite if B fills the image. If A sticks out
   * of B, it is minus the furthest that a voxel of A lies from B. */
  double margin = Undefined;
};

/** Returns one comparison for each label that either image has, in order of rising value. The first five measures are
 * defined as in MONAI, with its symmetric mean distance.
 * \param tolerance The surface distance, in millimetres, up to which two surfaces agree for the surface Dice.
 * \throws Error if the tolerance is negative or not finite, or if the two grids do not have the same voxels. */
std::vector<Comparison>
Compare(const Labels & a, const Labels & b, double tolerance, const Context & context = {});

} // namespace dexel::detail

#endif
