// Removes small or stray pieces of a label image, and fills enclosed holes.
//
// A piece is a connected component: a largest set of voxels of one label that can be walked from neighbour to
// neighbour. Each label is treated alone, and the whole image is needed. Volumes are in cubic millimetres, or in square
// millimetres for a 2-D image.
#ifndef dexelPieces_h
#define dexelPieces_h

#include "dexelExport.h"
#include "dexelLabels.h"

#include <limits>
#include <optional>

namespace dexel
{

/** What two voxels must share to be neighbours. The value is the number of neighbours that a voxel has in 3-D. Within a
 * slice, sharing an edge and sharing a corner are the same. */
enum class Connectivity
{
  Face = 6,
  Edge = 18,
  Corner = 26
};

/** The options of RemoveIslands. A piece stays if it passes the tests of both `largest` and `minVolume`. */
struct Islands
{
  /** How many of each label's largest pieces stay; 0 sets no limit. Of two equal pieces, the one that comes first in
   * index order counts as the larger. */
  std::int64_t largest = 0;

  /** The least volume that a piece must have to stay. */
  double minVolume = 0;

  /** Which voxels of a label count as neighbours. */
  Connectivity connectivity = Connectivity::Face;

  /** The labels that are cleaned. If the list is empty, all of them are. The other labels are left as they are. */
  std::vector<Label> labels{};

  /** Whether the chosen labels are first merged into one label, of value 1. */
  bool binary = false;
};

/** The options of FillHoles. A hole of a label is a connected component of all the other voxels that does not reach the
 * image's border. */
struct Holes
{
  /** The largest volume of a hole that is filled. Any other label that lies in the hole counts toward its volume. */
  double maxVolume = std::numeric_limits<double>::infinity();

  /** An axis of the grid, from 0 to 2. If it is set, each slice across that axis is filled as a 2-D image. */
  std::optional<int> perSlice{};

  /** Which voxels of a hole count as neighbours. */
  Connectivity connectivity = Connectivity::Face;

  /** The labels whose holes are filled. If the list is empty, those of all labels are. */
  std::vector<Label> labels{};

  /** Whether the chosen labels are first merged into one label, of value 1. */
  bool binary = false;
};

/** Throws Error if the connectivity is unknown, or if `largest` or `minVolume` is negative or not finite. */
DEXEL_EXPORT void
RequireValid(const Islands & islands);

/** Throws Error if the connectivity is unknown, `maxVolume` is negative or NaN, or `perSlice` is not an axis. */
DEXEL_EXPORT void
RequireValid(const Holes & holes);

/** Turns the pieces that fail the tests of `islands` into background.
 * \return The cleaned labels, on the grid of `input`.
 * \throws Error if `islands` is not valid. */
DEXEL_EXPORT Labels
RemoveIslands(const Labels & input, const Islands & islands, const Context & context = {});

/** Gives each label the background voxels in its holes. Where the holes of several labels nest, the smallest hole wins.
 * \return The filled labels, on the grid of `input`.
 * \throws Error if `holes` is not valid, or if it sets `perSlice` for a 2-D image. */
DEXEL_EXPORT Labels
FillHoles(const Labels & input, const Holes & holes, const Context & context = {});

} // namespace dexel

#endif
