// Measures the margin that an operation has delivered, from the voxels before and after it.
#ifndef dexelDeliveredMargins_h
#define dexelDeliveredMargins_h

#include "Storage/dexelLabelData.h"
#include "dexelShape.h"

#include <map>

namespace dexel::detail
{

/** The margin that one label has toward each side of the patient, in millimetres. A side is NaN if it has no margin to
 * measure: the third axis of a 2-D image, or a side on which the label is bounded only by the image's border. */
struct DeliveredMargins
{
  Label   label = 0;
  Margins margins;
};

/** Measures how much further each label extends after an operation than before it. The image may come in parts. */
class GrowthGauge
{
public:
  /** Adds a part as it was and as it is. All parts are boxes of one lattice with the same axes, and may overlap. */
  void
  Add(const LabelData & before, const LabelData & after, const Task & task);

  /** Returns the growth of each label, by rising label. A label that is gone, or is new, is left out. */
  [[nodiscard]] std::vector<DeliveredMargins>
  Measure() const;

private:
  Grid m_Grid;

  /** The bounding box of each label, in the lattice's indices. */
  std::map<Label, Box> m_Before;
  std::map<Label, Box> m_After;
};

/** Returns what a GrowthGauge measures of an image that has one part. */
std::vector<DeliveredMargins>
MeasureGrowth(const LabelData & before, const LabelData & after, const Task & task);

/** Returns the least depth that each label has lost toward each side, over all the lines of voxels that run that way.
 * The extents would not do here, because a pointed label loses more of its extent than was asked. With
 * Border::Foreground, a line that leaves the image within the label does not count. Both images are boxes of one
 * lattice with the same axes. */
std::vector<DeliveredMargins>
MeasureShrinkage(const LabelData & before, const LabelData & after, Border border, const Task & task);

/** Returns the margins that a shape asks for on this grid, toward the sides that the functions above report. */
Margins
AskedMargins(const Shape & shape, const Grid & grid);

} // namespace dexel::detail

#endif
