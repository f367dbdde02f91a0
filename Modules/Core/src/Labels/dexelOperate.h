#ifndef dexelOperate_h
#define dexelOperate_h

#include "Labels/dexelDenseLabels.h"
#include "dexelMorphology.h"

// The five operations on labels that all act. Choosing labels and masks belong to Rules/.

namespace dexel::detail
{

/** The result on `frame`, which holds the labels' box. */
LabelData
Operate(const LabelData & labels, const Morphology & morphology, const Box & frame, const Task & task);

/** The result for several labels, where working from their pixels beats finding their runs first; otherwise nothing.
 * `negative` is set if a pixel is. */
std::optional<LabelData>
OperateOnPixels(const ConstPixels & pixels,
                const Grid &        grid,
                const Morphology &  morphology,
                bool &              negative,
                const Task &        task);

/** Whether OperateInto can do this for runs: it dilates or closes, into integer pixels. */
bool
CanOperateInto(const Morphology & morphology, PixelType type);

/** Writes the result for several labels on their own box, without making runs of it. */
void
OperateInto(const LabelData &  labels,
            const Morphology & morphology,
            const Pixels &     pixels,
            Buffer             buffer,
            const Task &       task);

/** Dilates, opens or closes, into pixels of the labels' own type. Gives a mask that is empty just when the result is.
 */
LabelData
OperateInto(const DenseLabels & labels, const Morphology & morphology, const Pixels & pixels, const Task & task);

/** The box that labels within `bounds` can grow to. */
Box
GrowthOf(const Box & bounds, const Grid & grid, const Morphology & morphology);

} // namespace dexel::detail

#endif
