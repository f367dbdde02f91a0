#ifndef dexelCleaning_h
#define dexelCleaning_h

#include "Storage/dexelLabelData.h"
#include "dexelPieces.h"

// Islands and holes of labels that all act.

namespace dexel::detail
{

/** The slack of the distance rule, so that a spacing stored as float decides no comparison of volumes. */
constexpr double VolumeSlack = 1 + 1e-6;

inline double
VoxelVolume(const Grid & grid)
{
  return grid.spacing[0] * grid.spacing[1] * (grid.dimension == 3 ? grid.spacing[2] : 1);
}

/** `order` lists the axes from the fastest to the slowest of the index order that breaks ties. */
LabelData
KeepPieces(const LabelData & labels, const Islands & islands, const std::array<int, 3> & order, const Task & task);

/** `holes.perSlice` is not the axis of the rays. */
LabelData
FillCavities(const LabelData & labels, const Holes & holes, const Task & task);

} // namespace dexel::detail

#endif
