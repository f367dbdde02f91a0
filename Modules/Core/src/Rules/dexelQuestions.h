#ifndef dexelQuestions_h
#define dexelQuestions_h

#include "Storage/dexelLabelData.h"

// Questions that are asked of every image, and so must cost far less than a sweep.

namespace dexel::detail
{

inline bool
HoldsNegative(const LabelData & data)
{
  return data.type != PixelType::UInt64 && (data.rays ? data.valueBits >> 63 != 0 : data.label < 0);
}

bool
IsEmpty(const LabelData & data);

/** Whether any labelled voxel lies outside a box, whose size may be negative. */
bool
Escapes(const LabelData & data, const Box & box, const Task & task);

} // namespace dexel::detail

#endif
