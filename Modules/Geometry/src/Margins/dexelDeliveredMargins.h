// Measures the margin that an operation has delivered, from the voxels before and after it.
#ifndef dexelDeliveredMargins_h
#define dexelDeliveredMargins_h

#include "Storage/dexelLabelData.h"
#include "dexelShape.h"

namespace dexel::detail
{

/** The margin that one label has toward each side of the patient, in millimetres. A side is NaN if it has no margin to
 * measure: the third axis of a 2-D image, or a side on which the label is bounded only by the image's border. */
struct DeliveredMargins
{
  Label   label = 0;
  Margins margins;
};

/** Returns how much further each label of `before` extends in `after`, by rising label. The two are boxes of one
 * lattice with the same axes. A label that `after` lacks is left out. */
std::vector<DeliveredMargins>
MeasureGrowth(const LabelData & before, const LabelData & after, const Task & task);

/** Returns the least depth that each label has lost toward each side, over all the lines of voxels that run that way.
 * The extents would not do here, because a pointed label loses more of its extent than was asked. With
 * Border::Foreground, a line that leaves the image within the label does not count. The images are as above. */
std::vector<DeliveredMargins>
MeasureShrinkage(const LabelData & before, const LabelData & after, Border border, const Task & task);

/** Returns the margins that a shape asks for on this grid, toward the sides that the functions above report. */
Margins
AskedMargins(const Shape & shape, const Grid & grid);

} // namespace dexel::detail

#endif
