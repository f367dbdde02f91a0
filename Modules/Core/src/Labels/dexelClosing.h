// Closing: a dilation and an erosion on a padded box, and for several labels the contest between them.
#ifndef dexelClosing_h
#define dexelClosing_h

#include "Labels/dexelDenseLabels.h"
#include "Shape/dexelKernel.h"
#include "dexelEnums.h"

namespace dexel::detail
{

/** Closes each label alone, within its own bounds, as if the image were padded with background. Only background is
 * filled; where several labels would fill it, the nearest of them does, the smaller on a tie. */
LabelData
CloseLabels(const LabelData & labels, const Kernel & kernel, Method method, const Task & task);

/** The same for several labels that integer pixels hold already: it writes what they fill, and makes no runs of it. */
void
PaintClosing(const LabelData & labels, const Kernel & kernel, Method method, const Pixels & pixels, const Task & task);
void
PaintClosing(const DenseLabels & labels,
             const Kernel &      kernel,
             Method              method,
             const Pixels &      pixels,
             const Task &        task);

} // namespace dexel::detail

#endif
