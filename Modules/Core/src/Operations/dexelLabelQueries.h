// Questions about a label image that are asked on every call, and so must cost far less than a sweep.
#ifndef dexelLabelQueries_h
#define dexelLabelQueries_h

#include "Storage/dexelLabelData.h"

namespace dexel::detail
{

/** Returns whether any label is negative. */
inline bool
HoldsNegative(const LabelData & data)
{
  if (data.type == PixelType::UInt64)
  {
    return false;
  }
  // The sign bit is set in valueBits if it is set in any label.
  return (data.rays ? static_cast<Label>(data.valueBits) : data.label) < 0;
}

/** Returns whether every voxel is background. */
bool
IsEmpty(const LabelData & data);

/** Returns whether any labelled voxel lies outside a box. A box of negative size holds nothing. */
bool
ReachesOutside(const LabelData & data, const Box & box, const Task & task);

/** Returns the note for an image in which reading has met NaN. */
inline Message
DescribeNotANumber()
{
  return Compose("not-a-number", "the image holds NaN, which is taken as background");
}

} // namespace dexel::detail

#endif
