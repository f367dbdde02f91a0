// Tells the user what an offset on voxels has delivered, and where it falls short of what was asked.
#ifndef dexelMarginNotes_h
#define dexelMarginNotes_h

#include "Steps/dexelCalls.h"
#include "Steps/dexelOffsetPlan.h"

namespace dexel::detail
{

/** Gives a note if the shape reaches no other voxel, or none on some side. */
void
CheckReach(const OffsetPlan & plan, const Grid & grid, const Wanted & wanted, JobLog & log, const Task & task);

/** Gives a note if `acting` would grow past the edge of the output, of which `output` may be one part. */
void
CheckEdges(const OffsetPlan & plan, const LabelData & acting, const Box & output, const VoxelCall & call);

/** Records the margin that an offset has delivered, if it has one and anyone needs it. `before` has the labels that
 * act, and `after` is the final result, so that the mask and the other labels count. */
void
RecordMargin(const OffsetPlan & plan, const LabelData & before, const LabelData & after, const VoxelCall & call);

} // namespace dexel::detail

#endif
