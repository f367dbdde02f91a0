// Decimation with a tolerance that varies over the mesh.
#ifndef dexelDecimate_h
#define dexelDecimate_h

#include "Support/dexelTask.h"
#include "dexelMesh.h"

namespace dexel::detail
{

/** Decimates a welded mesh, as Decimate does. `tolerances` has a distance in millimetres for each vertex, and each
 * triangle of the input is held to the least of its three. The vertices that stay do not move. */
Mesh
DecimateWithin(const Mesh & mesh, const std::vector<float> & tolerances, const Task & task);

} // namespace dexel::detail

#endif
