// Chooses how each offset of an operation is measured, and makes a shell from two offsets.
#include "Margins/dexelMeasuredMorphology.h"

#include "Margins/dexelPatientSides.h"
#include "Margins/dexelSurfaceClosing.h"
#include "Margins/dexelSurfaceOffsets.h"

namespace dexel::detail
{
namespace
{

Radii
BallOn(const Grid & grid, double radius)
{
  return Shape::Ball(std::abs(radius)).Resolve(grid);
}

/** Dilates, erodes or makes a shell, given offset(radii, kind, roundOutward, task), which makes one offset. */
template <typename TOffset>
LabelData
OperateByOffsets(const Grid &       grid,
                 const Morphology & morphology,
                 bool               roundOutward,
                 const Task &       task,
                 const TOffset &    offset)
{
  const auto kindOf = [&](bool grows) { return OffsetKind{ grows, morphology.border, morphology.method }; };
  if (morphology.operation != Operation::Shell)
  {
    const Radii radii = morphology.shape.Resolve(grid, task.ToContext());
    return offset(radii, kindOf(morphology.operation == Operation::Dilate), roundOutward, task);
  }

  // Rounding any other offset of a shell outward would take from its wall.
  const double    from = morphology.from;
  const double    to = morphology.to;
  const LabelData outer = offset(BallOn(grid, to), kindOf(to > 0), roundOutward && to > 0, task.Part(0, 0.5));
  const LabelData inner = offset(BallOn(grid, from), kindOf(from > 0), roundOutward && from < 0, task.Part(0.5, 0.95));
  return Restrict(outer, *GetMask(inner, task.Aside()), Boolean::Difference, task.Part(0.95, 1));
}

LabelData
OperateFromVoxels(const LabelData &  labels,
                  const Morphology & morphology,
                  bool               roundOutward,
                  const Box &        frame,
                  const Task &       task)
{
  const auto offset = [&](const Radii & radii, const OffsetKind & kind, bool outward, const Task & part) {
    // An erosion sees the image's own border, however far the frame pads it.
    const LabelData input = kind.grows ? Reframe(labels, frame, part.Aside()) : labels;
    const LabelData result =
      outward ? OffsetVoxelsOutward(input, radii, kind, part) : OffsetVoxels(input, radii, kind, part);
    return Reframe(result, frame, part.Aside());
  };
  return OperateByOffsets(labels.grid, morphology, roundOutward, task, offset);
}

} // namespace

LabelData
OperateMeasured(const LabelData &  labels,
                const Morphology & morphology,
                const Measuring &  measuring,
                const Box &        frame,
                const Task &       task)
{
  RequireValid(morphology);
  const bool twoOffsets = morphology.operation == Operation::Open || morphology.operation == Operation::Close;
  if (twoOffsets && measuring.roundOutward)
  {
    throw Error(Compose(
      "invalid-input", "an opening or a closing has no margin to round; leave out ", OptionName{ "round", "outward" }));
  }
  if (!measuring.fromSurface && !measuring.roundOutward)
  {
    Morphology allAct = morphology;
    allAct.labels.clear();
    allAct.binary = false;
    allAct.mask.reset();
    return LabelData::Of(Apply(labels.ToLabels(), allAct, frame, task.ToContext()));
  }
  if (!measuring.fromSurface)
  {
    return OperateFromVoxels(labels, morphology, measuring.roundOutward, frame, task);
  }

  const double             surfaceShare = twoOffsets ? 0.05 : 0.25;
  const LabelsWithSurfaces image(labels, measuring.edge, task.Part(0, surfaceShare));
  if (image.surfaces.empty())
  {
    return Reframe(labels, frame, task.Part(surfaceShare, 1));
  }
  if (twoOffsets)
  {
    const Radii radii = morphology.shape.Resolve(labels.grid, task.ToContext());
    return Reframe(OpenOrCloseFromSurfaces(image, radii, morphology, task.Part(surfaceShare, 1)), frame, task.Aside());
  }
  const SurfaceTree tree(image.surfaces, task.Part(surfaceShare, 0.4));
  const auto        offset = [&](const Radii & radii, const OffsetKind & kind, bool outward, const Task & part) {
    return OffsetFromSurfaces(image, tree, radii, kind, outward, frame, part);
  };
  return OperateByOffsets(labels.grid, morphology, measuring.roundOutward, task.Part(0.4, 1), offset);
}

Box
MeasuredGrowthOf(const Box & bounds, const Grid & grid, const Morphology & morphology, const Measuring & measuring)
{
  Grid within = grid;
  within.box = bounds;
  const bool shell = morphology.operation == Operation::Shell;
  const bool grows = shell ? morphology.to > 0 : morphology.operation == Operation::Dilate;
  if (!grows || morphology.mask || CountVoxels(bounds) == 0)
  {
    return PaddedBox(within, morphology);
  }
  RequireValid(morphology);
  const Radii radii = shell ? BallOn(grid, morphology.to) : morphology.shape.Resolve(grid);
  Morphology  dilation;
  dilation.shape = Shape::FromMargins(ToMargins(measuring.roundOutward ? RoundUpToSteps(radii, grid) : radii, grid));
  Box grown = PaddedBox(within, dilation);

  // The surface lies less than a step beyond the outermost centres.
  const int more = measuring.fromSurface ? 1 : 0;
  for (int axis = 0; axis < 3; ++axis)
  {
    const int below = radii.lower[axis] > 0 ? more : 0;
    const int above = radii.upper[axis] > 0 ? more : 0;
    grown.start[axis] -= below;
    grown.size[axis] += below + above;
  }
  return grown;
}

} // namespace dexel::detail
