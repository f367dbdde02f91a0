// What a mask at an eighth of its resolution proves about a dilation.
#ifndef dexelCoarseLevel_h
#define dexelCoarseLevel_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelBits.h"

namespace dexel::detail
{

/** True only if the dilation covers the whole box, and false whenever that is not plain to see. */
bool
FillsBox(const Bits & mask, const Kernel & kernel, const Box & box, const Task & task);

} // namespace dexel::detail

#endif
