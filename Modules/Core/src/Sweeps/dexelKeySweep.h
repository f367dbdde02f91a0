#ifndef dexelKeySweep_h
#define dexelKeySweep_h

#include "Shape/dexelMetric.h"
#include "Storage/dexelLabelData.h"

namespace dexel::detail
{

/** A search for nearest seeds. A key is a cost shifted above a seed's rank, so the least key is the nearest seed, and
 * the one of lowest rank on a tie. */
struct KeySearch
{
  /** Each run's label is its rank. */
  const LabelRays & seeds;
  int               rankBits;
  const Metric &    metric;

  /** The voxels to answer for, each in reach of a seed, and those that are in reach of them across slices. */
  const Bits & wanted;
  const Bits & needed;

  /** The voxels that have a seed in reach within their own slice. */
  const Bits & near;

  /** The bits of each key to report. */
  std::int64_t reported;
};

/** Rays kept in the bands of rows that they were found in. */
struct BandedRays
{
  int                    height;
  std::vector<LabelRays> bands;

  Ray<LabelRun>
  operator()(int row, int slice) const
  {
    return bands[row / height](row % height, slice);
  }
};

/** Runs of wanted voxels, each labelled with the reported bits of its least key. Keys exist only for a band of rows and
 * the slices in reach. */
BandedRays
SweepKeys(const KeySearch & search, const Task & task);

} // namespace dexel::detail

#endif
