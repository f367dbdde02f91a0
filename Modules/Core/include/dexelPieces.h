#ifndef dexelPieces_h
#define dexelPieces_h

#include "dexelExport.h"
#include "dexelLabels.h"

#include <limits>
#include <optional>

/** \file
 * Connected pieces and enclosed holes. Each label is treated alone, and the whole image is needed. Volumes are cubic
 * millimetres, or square ones in a 2-D image. */

namespace dexel
{

/** What two voxels must share to be neighbours. Within a slice, an edge and a corner are the same. */
enum class Connectivity
{
  Face = 6,
  Edge = 18,
  Corner = 26
};

/** Which pieces of each label stay: those that pass both tests. */
struct Islands
{
  /** How many of the largest; 0 for any number. Of equal ones, the first in index order counts as the larger. */
  std::int64_t largest = 0;
  double       minVolume = 0;
  Connectivity connectivity = Connectivity::Face;

  /** As in Morphology. */
  std::vector<Label> labels{};
  bool               binary = false;
};

/** Which holes are filled. A label's hole is a piece of all the other voxels that does not reach the image's border. */
struct Holes
{
  /** Of the whole hole, with any other label that lies in it. */
  double maxVolume = std::numeric_limits<double>::infinity();

  /** Treat each slice across this axis of the grid alone. */
  std::optional<int> perSlice{};

  /** That of the holes. */
  Connectivity connectivity = Connectivity::Face;

  /** As in Morphology. */
  std::vector<Label> labels{};
  bool               binary = false;
};

/** Throws Error for a number out of range. */
DEXEL_EXPORT void
RequireValid(const Islands & islands);
DEXEL_EXPORT void
RequireValid(const Holes & holes);

DEXEL_EXPORT Labels
RemoveIslands(const Labels & input, const Islands & islands, const Context & context = {});

/** Only background is filled. Where the holes of several labels nest, the smallest hole wins. */
DEXEL_EXPORT Labels
FillHoles(const Labels & input, const Holes & holes, const Context & context = {});

} // namespace dexel

#endif
