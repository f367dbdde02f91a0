// Nearest labels: a discrete Voronoi diagram, by the envelope sweep. A key is a whole-number cost shifted above a
// seed's rank, so the least key is the nearest seed, and the one of lowest rank on a tie.
#ifndef dexelNearestSweep_h
#define dexelNearestSweep_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelPixelRows.h"
#include "Sweeps/Envelope/dexelBandedRays.h"

namespace dexel::detail
{

/** How many bits hold the ranks up to this one. */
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

struct NearestSearch
{
  /** Each run's label is its rank. */
  const LabelRays & seeds;
  int               rankBits;

  /** The voxels to answer for, each in reach of a seed. */
  const Bits &   wanted;
  const Kernel & kernel;

  /** Keys compare between any searches that have the same kernel, bits for ranks, and size here. */
  Index image;
};

/** Runs of wanted voxels, each labelled with the rank of its nearest seed. */
BandedRays
FindNearest(const NearestSearch & search, const Task & task);

/** Writes to the wanted voxels of integer pixels, which hold zero there: values[rank], or the rank if there are none.
 */
void
PaintNearest(const NearestSearch &      search,
             const std::vector<Label> & values,
             const Rows<void> &         pixels,
             const Task &               task);

/** Calls visit(word, row, slice, keys) in parallel, for each word that has wanted voxels. */
void
VisitKeys(const NearestSearch &                                            search,
          const std::function<void(int, int, int, const std::int64_t *)> & visit,
          const Task &                                                     task);

} // namespace dexel::detail

#endif
