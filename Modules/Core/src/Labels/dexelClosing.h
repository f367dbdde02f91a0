// Closing of label images. A closing is a dilation followed by an erosion, and fills the gaps that the kernel does not
// fit into.
#ifndef dexelClosing_h
#define dexelClosing_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelLabelData.h"
#include "dexelEnums.h"

namespace dexel::detail
{

/** Returns the labels with each one closed alone, as if the image were padded with background. Only background is
 * filled. Where several labels would fill a voxel the nearest of them does, and the smaller label wins a tie. Throws
 * Error if the kernel needs too much padding. */
LabelData
CloseLabels(const LabelData & labels, const Kernel & kernel, Method method, const Task & task);

/** Does what CloseLabels does, but writes the filled voxels straight to integer pixels that hold the labels already.
 * That spares making runs of the result. The labels must be held as runs. */
void
PaintClosing(const LabelData & labels, const Kernel & kernel, Method method, const Pixels & pixels, const Task & task);

} // namespace dexel::detail

#endif
