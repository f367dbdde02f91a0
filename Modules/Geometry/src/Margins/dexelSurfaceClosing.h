// Opening and closing of a label image, measured from the surfaces of its labels and sampled on its own voxels.
#ifndef dexelSurfaceClosing_h
#define dexelSurfaceClosing_h

#include "Margins/dexelSurfaceOffsets.h"

namespace dexel::detail
{

/** Returns the labels opened or closed by `radii`, which are millimetres along the grid's axes, on their own box. Each
 * label is treated alone. A closing fills only background, and of the labels that would fill a voxel, the one with the
 * nearest surface does. Of `morphology`, only the operation, the border and the method count. Throws Error if a
 * closing's radius is too large to work with. */
LabelData
OpenOrCloseFromSurfaces(const LabelsWithSurfaces & image,
                        const Radii &              radii,
                        const Morphology &         morphology,
                        const Task &               task);

} // namespace dexel::detail

#endif
