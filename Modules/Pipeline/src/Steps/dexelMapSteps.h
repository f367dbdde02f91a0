// The steps that measure. A map has one length in millimetres for each voxel or vertex; a comparison has only figures.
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

/** Gives each vertex the thickness of the wall there. Returns, as label 0, the figures of a WallSummary,
 * over the vertices that have a wall behind them. */
std::vector<LabelFigures>
MapThicknessOfWalls(const Mesh & mesh, const Task & task, std::vector<float> & map);

/** Returns the measures of each label that either image has, under the names that the manual gives them. */
std::vector<LabelFigures>
CompareVoxels(const Labels & a, const Labels & b, const Step & step, const Task & task);

} // namespace dexel::detail

#endif
