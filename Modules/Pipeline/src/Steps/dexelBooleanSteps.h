// Union, intersection and difference, as steps on each form of input.
#ifndef dexelBooleanSteps_h
#define dexelBooleanSteps_h

#include "Steps/dexelCalls.h"

namespace dexel::detail
{

/** The result has the grid of the first image. */
LabelData
CombineVoxels(VoxelCall & call);

SharedMesh
CombineSurfaces(SurfaceCall & call);

/** The second input is a solid on the same lattice, or a mesh. */
Solid
CombineSolids(const SolidCall & call);

/** Returns the error for a boolean of a label image and a solid. */
Error
RefuseImageWithSolid();

} // namespace dexel::detail

#endif
