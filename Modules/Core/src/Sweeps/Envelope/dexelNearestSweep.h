// Nearest labels: a discrete Voronoi diagram, by the envelope sweep. A key is a whole-number cost shifted above a
// seed's rank, so the least key is the nearest seed, and the one of lowest rank on a tie.
#ifndef dexelNearestSweep_h
#define dexelNearestSweep_h

#include "Shape/dexelMetric.h"
#include "Storage/dexelPixelRows.h"
#include "Sweeps/Envelope/dexelBandedRays.h"
#include "Sweeps/Envelope/dexelRivals.h"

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

/** Runs whose labels are ranks, or else a mask. Its voxels have the ranks that pixels hold, or without any, rank 0. */
struct Seeds
{
  const LabelRays *  runs = nullptr;
  const Bits *       mask = nullptr;
  const Rows<void> * ranks = nullptr;
};

struct NearestSearch
{
  Seeds seeds;
  int   rankBits;

  /** The voxels to answer for, each in reach of a seed. If the metric's ceiling is tight and there are no rivals, there
   * may be others too, which get no answer. */
  const Bits &   wanted;
  const Kernel & kernel;

  /** From MetricOfKeys. Keys compare between any searches that share it. */
  const Metric & metric;

  /** If given, only the voxels where labels compete are measured. */
  const Rivals * rivals = nullptr;
};

/** For searches in an image of this size, or in parts of it. */
Metric
MetricOfKeys(const Kernel & kernel, const Index & image, int rankBits);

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

/** Calls visit(word, row, slice, wanted, keys) in parallel, for each word that has wanted voxels. The seeds are a mask.
 */
void
VisitKeys(const NearestSearch &                                                  search,
          const std::function<void(int, int, int, Word, const std::int64_t *)> & visit,
          const Task &                                                           task);

} // namespace dexel::detail

#endif
