#ifndef dexelDecimate_h
#define dexelDecimate_h

#include "Support/dexelTask.h"
#include "dexelMesh.h"

namespace dexel::detail
{

/** Decimate for a welded mesh, with a tolerance in millimetres for each vertex. Each triangle of the input is held to
 * the least of its three. The vertices that stay do not move. */
Mesh
DecimateWithin(const Mesh & mesh, const std::vector<float> & tolerances, const Task & task);

} // namespace dexel::detail

#endif
