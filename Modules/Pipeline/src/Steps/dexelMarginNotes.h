// Tells the user what an offset on voxels has delivered, and where it falls short of what was asked.
#ifndef dexelMarginNotes_h
#define dexelMarginNotes_h

#include "Steps/dexelCalls.h"
#include "Steps/dexelOffsetPlan.h"

namespace dexel::detail
{

/** Gives a note if the shape reaches no other voxel, or none on some side. For a dilation or an erosion between voxel
 * centres it also records the margin, which follows from the grid alone. */
void
CheckReach(const OffsetPlan & plan, const Grid & grid, const Wanted & wanted, JobLog & log, const Task & task);

/** Gives a note if `acting` would grow past the edge of the output, of which `output` may be one part. */
void
CheckEdges(const OffsetPlan & plan, const LabelData & acting, const Box & output, const VoxelCall & call);

/** Measures and records the margin of a dilation or an erosion that was not done between voxel centres. */
void
RecordMeasuredMargin(const OffsetPlan & plan,
                     const LabelData &  before,
                     const LabelData &  after,
                     const VoxelCall &  call);

} // namespace dexel::detail

#endif
