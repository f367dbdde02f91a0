// The two transforms by which a NIfTI header places its voxels in RAS. The sform is a matrix, and may be sheared. The
// qform is a rotation, the voxel size and an offset. Each counts only if its code in the header is above zero.
#ifndef dexelNiftiTransforms_h
#define dexelNiftiTransforms_h

#include "Images/dexelNiftiHeader.h"

namespace dexel::io
{

/** Returns whether the header has an sform or a qform. Without either, it says nothing of the patient's orientation. */
bool
HasTransform(const Nifti1Fields & raw);

/** Returns the grid of an image of `size` voxels, in LPS millimetres. It may be sheared. If the two transforms
 * disagree, a note says which is used. Throws Error if an axis has no voxels. */
Grid
ReadNiftiGrid(const Nifti1Fields & raw, const Index & size, const Context & context);

/** Sets both transforms, the voxel size and its unit from a grid. */
void
SetTransforms(Nifti1Fields & raw, const Grid & grid);

/** Moves both transforms, so that the start of the grid's box becomes the first voxel. `grid` is the one that was read
 * from this header, with another box. The header keeps its own units and frames. */
void
MoveTransforms(Nifti1Fields & raw, const Grid & grid);

} // namespace dexel::io

#endif
