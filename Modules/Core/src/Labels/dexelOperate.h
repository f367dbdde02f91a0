// The five operations on label images. Every label of the input acts, and every voxel may change. The options that
// choose labels or confine the change (`labels`, `binary`, `overwrite` and `mask`) are left to the caller.
#ifndef dexelOperate_h
#define dexelOperate_h

#include "Storage/dexelLabelData.h"
#include "dexelMorphology.h"

namespace dexel::detail
{

/** Returns the result of an operation on the box `frame`, which must hold the labels' own box. */
LabelData
Operate(const LabelData & labels, const Morphology & morphology, const Box & frame, const Task & task);

/** Tries to work straight from the pixels of an image that has several labels, without finding its runs first. That is
 * faster only for the erosion of integer pixels.
 * \param negative Set to whether any pixel is negative, if a result is returned.
 * \return The result on the grid's box, or nullopt if the caller should read the pixels and call Operate instead. */
std::optional<LabelData>
OperateOnPixels(const ConstPixels & pixels,
                const Grid &        grid,
                const Morphology &  morphology,
                bool &              negative,
                const Task &        task);

/** Returns whether OperateInto can do this operation, and write this type. It dilates or closes, into integer
 * pixels. */
bool
CanOperateInto(const Morphology & morphology, PixelType type);

/** Writes the result of an operation straight to pixels that cover the labels' own box, which spares making runs of it.
 * The labels must be held as runs, and CanOperateInto must be true. Throws Error if a label does not fit the pixel
 * type. */
void
OperateInto(const LabelData &  labels,
            const Morphology & morphology,
            const Pixels &     pixels,
            Buffer             buffer,
            const Task &       task);

/** Returns the box that labels within `bounds` can grow to. With a mask, that is `bounds` itself. Throws Error if
 * `morphology` is not valid. */
Box
GrowthOf(const Box & bounds, const Grid & grid, const Morphology & morphology);

} // namespace dexel::detail

#endif
