// Removes islands and fills holes. Every label of the input takes part; choosing labels is left to the caller.
#ifndef dexelCleaning_h
#define dexelCleaning_h

#include "Storage/dexelLabelData.h"
#include "dexelPieces.h"

namespace dexel::detail
{

/** The factor by which a volume may miss a limit and still meet it. It is the slack that distances have, and it keeps a
 * spacing that was stored as float from deciding a comparison. */
constexpr double VolumeSlack = 1 + 1e-6;

/** Returns the volume of one voxel in cubic millimetres, or its area if the grid is 2-D. */
inline double
VoxelVolume(const Grid & grid)
{
  return grid.spacing[0] * grid.spacing[1] * (grid.dimension == 3 ? grid.spacing[2] : 1);
}

/** Returns the connected components of each label that pass the tests of `islands`. Its `labels` and `binary` are
 * ignored.
 * \param order The axes from the fastest to the slowest. Of two equal components, the one that comes first in this
 *   index order counts as the larger.
 * \throws Error if the image has more than 2^32 runs. */
LabelData
KeepPieces(const LabelData & labels, const Islands & islands, const std::array<int, 3> & order, const Task & task);

/** Returns the labels with the background in their holes filled. The `labels` and `binary` of `holes` are ignored.
 * `holes.perSlice` must not be 0, the axis of the rays; for that case the caller swaps two axes first. */
LabelData
FillCavities(const LabelData & labels, const Holes & holes, const Task & task);

} // namespace dexel::detail

#endif
