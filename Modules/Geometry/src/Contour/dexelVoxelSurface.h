#ifndef dexelVoxelSurface_h
#define dexelVoxelSurface_h

#include "Storage/dexelRays.h"
#include "dexelMesh.h"

namespace dexel::detail
{

/** The smooth, closed surface of the voxels in `box` of an image, in LPS. It passes between their centres and the
 * rest, and each piece of it holds the volume of its voxels. */
Mesh
VoxelSurface(const VoxelRays & voxels, const Box & box, const Grid & image, const Task & task);

} // namespace dexel::detail

#endif
