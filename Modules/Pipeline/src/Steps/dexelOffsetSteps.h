// Dilation, erosion, opening, closing and shells, as steps on each form of input.
#ifndef dexelOffsetSteps_h
#define dexelOffsetSteps_h

#include "Steps/dexelCalls.h"

namespace dexel::detail
{

LabelData
OffsetVoxels(VoxelCall & call);

/** Offsets a mesh as one solid, or the surface of each label of an image alone. */
SharedMesh
OffsetSurface(SurfaceCall & call);

Solid
OffsetSolid(const SolidCall & call);

/** Returns the box that a step on a label image is to make. */
Box
FindOutputBox(const VoxelCall & call);

} // namespace dexel::detail

#endif
