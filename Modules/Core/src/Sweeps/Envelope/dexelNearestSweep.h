// Finds the nearest label of voxels, which is a discrete Voronoi diagram, by a separable distance transform.
//
// Each label has a rank, which is a small number in the order of the labels. A key is a whole-number squared distance,
// shifted up to make room for a rank in its low bits. So the least key belongs to the nearest seed, and to the lowest
// rank on a tie.
#ifndef dexelNearestSweep_h
#define dexelNearestSweep_h

#include "Shape/dexelMetric.h"
#include "Storage/dexelPixelRows.h"
#include "Sweeps/Envelope/dexelBandedRays.h"
#include "Sweeps/Envelope/dexelRanksInReach.h"

namespace dexel::detail
{

/** Returns how many bits it takes to hold the numbers up to this one. It is at least 1. */
inline int
CountBits(std::uint64_t highestRank)
{
  int bits = 1;
  while (highestRank >> bits != 0)
  {
    ++bits;
  }
  return bits;
}

/** The seeds of a search. Exactly one of the two is set. */
struct Seeds
{
  /** Runs whose labels are ranks. */
  const LabelRays * runs = nullptr;

  /** A mask, all of whose voxels have rank 0. */
  const Bits * mask = nullptr;
};

/** Describes one search. It only refers to its parts, which must outlive it. */
struct NearestSearch
{
  Seeds seeds;

  /** How many low bits of a key hold the rank. */
  int rankBits;

  /** The voxels to answer for, each of which is in reach of a seed. Voxels out of reach are allowed too if the metric's
   * ceiling is tight and `ranksInReach` is null, and they get no answer. */
  const Bits &   wanted;
  const Kernel & kernel;

  /** The metric, from MetricOfKeys. Keys can be compared between any searches that share it. */
  const Metric & metric;

  /** If it is set, only the voxels that have several labels in reach are measured. */
  const RanksInReach * ranksInReach = nullptr;
};

/** Returns the metric for searches in an image of this size, or in parts of it. */
Metric
MetricOfKeys(const Kernel & kernel, const Index & image, int rankBits);

/** Returns the wanted voxels as runs, each labelled with the rank of its nearest seed. */
BandedRays
FindNearest(const NearestSearch & search, const Task & task);

/** Writes the nearest label to each wanted voxel of integer pixels. That label is values[rank], or the rank itself if
 * `values` is empty. */
void
PaintNearest(const NearestSearch &      search,
             const std::vector<Label> & values,
             const Rows<void> &         pixels,
             const Task &               task);

/** Calls visit(word, row, slice, wanted, keys) in parallel, for each word that has wanted voxels. `keys` has one key
 * for each of the word's 64 voxels, and only those of the wanted voxels are valid. */
void
VisitKeys(const NearestSearch &                                                  search,
          const std::function<void(int, int, int, Word, const std::int64_t *)> & visit,
          const Task &                                                           task);

} // namespace dexel::detail

#endif
