// Outward rounding is two ordinary offsets in a row. Two voxel boxes that lie n steps apart leave a gap of n - 1 steps,
// so an offset of the boxes is the offset of their centres, followed by one more voxel in every direction.
#include "Margins/dexelVoxelOffsets.h"

#include "Margins/dexelPatientSides.h"

namespace dexel::detail
{
namespace
{

/** A radius that is a whole number of steps only touches the next voxel, and must not enter it. So a radius is first
 * made shorter by this factor, which also forgives a spacing that a file has rounded to five digits. */
constexpr double JustShort = 1 - 1e-4;

} // namespace

LabelData
OffsetVoxels(const LabelData & labels, const Radii & radii, const OffsetKind & kind, const Task & task)
{
  Morphology morphology;
  morphology.operation = kind.grows ? Operation::Dilate : Operation::Erode;
  morphology.shape = Shape::FromMargins(ToMargins(radii, labels.grid));
  morphology.border = kind.border;
  morphology.method = kind.method;
  const Context context = task.ToContext();
  return LabelData::Of(Apply(labels.ToLabels(), morphology, Context{ context.threads, context.progress, {} }));
}

LabelData
OffsetVoxelsOutward(const LabelData & labels, const Radii & radii, const OffsetKind & kind, const Task & task)
{
  const Radii     shorter = ChangeRadii(radii, [](double radius, int) { return JustShort * radius; });
  const LabelData centres = OffsetVoxels(labels, shorter, kind, task.Part(0, 0.6));
  return OffsetVoxels(centres, NextVoxelRadii(radii, labels.grid), kind, task.Part(0.6, 1));
}

Radii
NextVoxelRadii(const Radii & radii, const Grid & grid)
{
  // Any number of steps between the square root of 3 and 2 reaches a cell's far corner and no second voxel.
  constexpr double steps = 1.8;
  return ChangeRadii(radii, [&](double, int axis) { return steps * grid.spacing[axis]; });
}

Radii
RoundUpToSteps(const Radii & radii, const Grid & grid)
{
  return ChangeRadii(radii, [&](double radius, int axis) {
    const double step = grid.spacing[axis];
    return step * std::min(std::ceil(JustShort * radius / step), 2.0 * MaximumAxisLength);
  });
}

} // namespace dexel::detail
