// The steps whose result is a map, which has one length in millimetres for each voxel.
#ifndef dexelMapSteps_h
#define dexelMapSteps_h

#include "Steps/dexelCalls.h"

namespace dexel::detail
{

/** Writes each voxel's distance to the labels that act. It has no figures. */
std::vector<LabelFigures>
MapDistanceOfVoxels(VoxelCall & call, float * map);

/** Writes the local thickness of the labels that act, or of the space around them. Returns the mean, the deviation and
 * the maximum of each label. Those of the space have label 0. */
std::vector<LabelFigures>
MapThicknessOfVoxels(VoxelCall & call, float * map);

} // namespace dexel::detail

#endif
