// Dilation and erosion between the centres of voxels, by radii along the grid's axes, and their outward rounding.
#ifndef dexelVoxelOffsets_h
#define dexelVoxelOffsets_h

#include "Storage/dexelLabelData.h"
#include "dexelMorphology.h"

namespace dexel::detail
{

/** A dilation or an erosion, apart from its shape. */
struct OffsetKind
{
  bool   grows = true;
  Border border = Border::Foreground;
  Method method = Method::Auto;
};

/** Returns the labels dilated or eroded on their own box, as Apply does it. It gives no notes. */
LabelData
OffsetVoxels(const LabelData & labels, const Radii & radii, const OffsetKind & kind, const Task & task);

/** Does the same with each voxel taken as a solid box, and changes every voxel that the offset enters. Toward each side
 * the margin is therefore the radius, rounded up to whole voxels. */
LabelData
OffsetVoxelsOutward(const LabelData & labels, const Radii & radii, const OffsetKind & kind, const Task & task);

/** Returns radii that reach the next voxel, also diagonally, toward each side on which `radii` is not zero. */
Radii
NextVoxelRadii(const Radii & radii, const Grid & grid);

/** Returns each radius rounded up to a whole number of the grid's steps. */
Radii
RoundUpToSteps(const Radii & radii, const Grid & grid);

/** Returns change(radius, axis) for each radius that is not zero, and zero for the others. */
template <typename TChange>
Radii
ChangeRadii(Radii radii, const TChange & change)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    for (double * radius : { &radii.lower[axis], &radii.upper[axis] })
    {
      if (*radius > 0)
      {
        *radius = change(*radius, axis);
      }
    }
  }
  return radii;
}

} // namespace dexel::detail

#endif
