// Runs a step on the layers of a segmentation so that its segments do not grow into one another, as a user of 3D
// Slicer's Segment Editor expects. A layer is one label image, and segments that overlap lie in different layers.
#ifndef dexelExclusiveLayers_h
#define dexelExclusiveLayers_h

#include "dexelRun.h"

namespace dexel::detail
{

/** Runs a step on each layer, and shares the voxels that the segments gain among them.
 *
 * A segment loses what it would lose alone. It gains only voxels that are background in every layer, so overlaps that
 * exist stay and no new one arises. A voxel that several segments claim goes to the one that was nearest to it, and on
 * a tie to the lowest label.
 *
 * \param step An offset, "islands" or "fill". All labels act, and the grid is not padded.
 * \param layers Label images that have the same grid and pixel type. No label is in two of them.
 * \return The new layers, in the same order.
 * \throws Error if the step or the layers are not as described, or as Job::Run does. */
DEXEL_EXPORT std::vector<Labels>
RunOnExclusiveLayers(FrontEnd frontEnd, const Step & step, const std::vector<Labels> & layers, const Context & context);

} // namespace dexel::detail

#endif
