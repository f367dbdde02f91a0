// Composes the five operations from the dilation, erosion and closing of labels, and finds the boxes that they read and
// write.
#include "Labels/dexelOperate.h"

#include "Labels/dexelClosing.h"
#include "Labels/dexelLabelMorphology.h"
#include "Labels/dexelLabelPixels.h"
#include "Support/dexelText.h"
#include "Sweeps/dexelMaskMorphology.h"

#include <cmath>

namespace dexel
{
using namespace detail;

namespace
{
/** Returns a shape in the voxels of a grid. `context` receives the note about oblique margins, if there is one. */
Kernel
KernelOf(const Shape & shape, const Grid & grid, const Context & context = {})
{
  return Kernel::ForVoxels(shape.Resolve(grid, context), grid.spacing);
}

/** Returns the ball for an offset of either sign. */
Kernel
BallOf(double radius, const Grid & grid)
{
  return KernelOf(Shape::Ball(std::abs(radius)), grid);
}

/** Returns the voxels that an erosion leaves, under the border rule of `morphology`. The input is a mask, or the edges
 * of several labels. */
template <typename TInput>
Bits
ErodeWithBorder(TInput && input, const Kernel & kernel, const Morphology & morphology, const Task & task)
{
  Bits kept = Erode(std::forward<TInput>(input), kernel, morphology.method, task);
  if (morphology.border == Border::Background)
  {
    ClearBorder(kept, kernel, task.Aside());
  }
  return kept;
}

/** Returns the voxels that are left when each label is eroded alone, as one mask. */
Bits
FindKept(const LabelData & labels, const Kernel & kernel, const Morphology & morphology, const Task & task)
{
  if (labels.bits)
  {
    return ErodeWithBorder(*labels.bits, kernel, morphology, task);
  }
  return ErodeWithBorder(FindEdges(labels, kernel, task.Part(0, 0.25)), kernel, morphology, task.Part(0.25, 1));
}

/** Gives the voxels of `kept`, which are all labelled in the input, their labels back. */
LabelData
Relabel(Bits && kept, const LabelData & labels, const Task & task)
{
  if (labels.bits)
  {
    return labels.With(Share(std::move(kept)), labels.label);
  }
  return Restrict(labels, kept, Boolean::Intersection, task);
}

/** Returns the dilation on `frame`, so that growth past the labels' own box is kept. */
LabelData
DilateOn(const Box & frame, const LabelData & labels, const Kernel & kernel, Method method, const Task & task)
{
  return DilateLabels(Reframe(labels, frame, task.Aside()), kernel, method, task);
}

/** Returns the erosion on `frame`. It is padded only afterwards, so that the border rule applies at the image's own
 * border. */
LabelData
ErodeOn(const Box &        frame,
        const LabelData &  labels,
        const Kernel &     kernel,
        const Morphology & morphology,
        const Task &       task)
{
  Bits kept = FindKept(labels, kernel, morphology, task.Part(0, 0.8));
  return Reframe(Relabel(std::move(kept), labels, task.Part(0.8, 1)), frame, task.Aside());
}

/** Returns the opening of each label alone. What erosion leaves of a label grows back only within that label, so all of
 * them can grow back as one mask. */
LabelData
OpenLabels(const LabelData & labels, const Kernel & kernel, const Morphology & morphology, const Task & task)
{
  Bits opened =
    Dilate(FindKept(labels, kernel, morphology, task.Part(0, 0.5)), kernel, morphology.method, task.Part(0.5, 0.9));
  return Relabel(std::move(opened), labels, task.Part(0.9, 1));
}

/** Returns the hollow of a shell on `frame`, which is the offset by `morphology.from`. It needs no labels. */
SharedBits
FindHollow(const Box & frame, const LabelData & labels, const Morphology & morphology, const Task & task)
{
  const Kernel ball = BallOf(morphology.from, labels.grid);
  if (morphology.from >= 0)
  {
    return DilateOn(frame, labels.With(GetMask(labels, task.Aside()), 1), ball, morphology.method, task).bits;
  }
  return Reframe(labels.With(Share(FindKept(labels, ball, morphology, task)), 1), frame, task.Aside()).bits;
}

LabelData
MakeShell(const Box & frame, const LabelData & labels, const Morphology & morphology, const Task & task)
{
  const Kernel     ball = BallOf(morphology.to, labels.grid);
  const LabelData  outer = morphology.to > 0 ? DilateOn(frame, labels, ball, morphology.method, task.Part(0, 0.6))
                                             : ErodeOn(frame, labels, ball, morphology, task.Part(0, 0.6));
  const SharedBits hollow = FindHollow(frame, labels, morphology, task.Part(0.6, 0.9));
  return Restrict(outer, *hollow, Boolean::Difference, task.Part(0.9, 1));
}

bool
IsInteger(PixelType type)
{
  return type != PixelType::Float32 && type != PixelType::Float64;
}

} // namespace

LabelData
detail::Operate(const LabelData & labels, const Morphology & morphology, const Box & frame, const Task & task)
{
  if (morphology.operation == Operation::Shell)
  {
    return MakeShell(frame, labels, morphology, task);
  }
  const Kernel kernel = KernelOf(morphology.shape, labels.grid, task.ToContext());
  switch (morphology.operation)
  {
    case Operation::Dilate:
      return DilateOn(frame, labels, kernel, morphology.method, task);
    case Operation::Open:
      return Reframe(OpenLabels(labels, kernel, morphology, task), frame, task.Aside());
    case Operation::Close:
      return Reframe(CloseLabels(labels, kernel, morphology.method, task), frame, task.Aside());
    default:
      return ErodeOn(frame, labels, kernel, morphology, task);
  }
}

Box
detail::GrowthOf(const Box & bounds, const Grid & grid, const Morphology & morphology)
{
  RequireValid(morphology);
  // A mask allows no change outside the image, so there is nothing to make room for.
  if (morphology.mask)
  {
    return bounds;
  }
  if (morphology.operation == Operation::Dilate)
  {
    return Grow(bounds, KernelOf(morphology.shape, grid));
  }
  if (morphology.operation == Operation::Shell && morphology.to > 0)
  {
    return Grow(bounds, BallOf(morphology.to, grid));
  }
  return bounds;
}

void
RequireValid(const Morphology & morphology)
{
  if (morphology.operation == Operation::Shell &&
      !(std::isfinite(morphology.from) && std::isfinite(morphology.to) && morphology.from < morphology.to))
  {
    throw Error(Text("the shell runs from ",
                     morphology.from,
                     " to ",
                     morphology.to,
                     "; give two numbers of millimetres, the lower one first"));
  }
}

std::optional<LabelData>
detail::OperateOnPixels(const ConstPixels & pixels,
                        const Grid &        grid,
                        const Morphology &  morphology,
                        bool &              negative,
                        const Task &        task)
{
  if (morphology.operation != Operation::Erode || !IsInteger(pixels.type))
  {
    return std::nullopt;
  }

  // ReadWithin reads one pixel for each run of the eroded mask, so no run may span two labels. Erosion parts touching
  // labels along the rays only if the kernel reaches along them.
  const Kernel kernel = KernelOf(morphology.shape, grid, task.ToContext());
  if (kernel.Reach(0, kernel.GetLongerSide(0), 1) <= 0)
  {
    return std::nullopt;
  }
  LabelEdges        edges = FindEdges(pixels, grid.box.size, kernel, task.Part(0, 0.4));
  const bool        isSigned = ForType(pixels.type, [](auto zero) { return std::is_signed_v<decltype(zero)>; });
  const std::size_t signBit = 8 * SizeOf(pixels.type) - 1;
  negative = isSigned && edges.valueBits >> signBit != 0;
  return ReadWithin(
    pixels, grid, ErodeWithBorder(std::move(edges), kernel, morphology, task.Part(0.4, 0.9)), task.Part(0.9, 1));
}

bool
detail::CanOperateInto(const Morphology & morphology, PixelType type)
{
  return (morphology.operation == Operation::Dilate || morphology.operation == Operation::Close) && IsInteger(type);
}

void
detail::OperateInto(const LabelData &  labels,
                    const Morphology & morphology,
                    const Pixels &     pixels,
                    Buffer             buffer,
                    const Task &       task)
{
  assert(labels.rays && CanOperateInto(morphology, pixels.type));
  const Kernel kernel = KernelOf(morphology.shape, labels.grid, task.ToContext());

  // Neither operation changes a labelled voxel, so the input is written first and the gains are added to it.
  labels.ToLabels().ToPixels(pixels, buffer, task.Part(0, 0.2).ToContext());
  if (morphology.operation == Operation::Dilate)
  {
    PaintGrowth(labels, kernel, morphology.method, pixels, task.Part(0.2, 1));
  }
  else
  {
    PaintClosing(labels, kernel, morphology.method, pixels, task.Part(0.2, 1));
  }
}

Box
RequiredInput(const Grid & grid, const Morphology & morphology, const Box & output)
{
  RequireValid(morphology);
  RequireValid(grid);
  const Operation operation = morphology.operation;
  const Kernel    kernel = operation == Operation::Shell ? BallOf(std::max(-morphology.from, morphology.to), grid)
                                                         : KernelOf(morphology.shape, grid);

  // An eroded voxel depends on the voxels that the kernel covers from it. A dilated voxel depends on those whose kernel
  // covers it, which is the reflected kernel. Opening and closing do one after the other. A shell's ball is its own
  // reflection.
  Box needed = operation == Operation::Dilate ? output : Grow(output, kernel);
  if (operation != Operation::Erode && operation != Operation::Shell)
  {
    needed = Grow(needed, kernel.Reflected());
  }
  return Overlap(needed, grid.box);
}

Box
PaddedBox(const Grid & grid, const Morphology & morphology)
{
  return GrowthOf(grid.box, grid, morphology);
}

Box
PaddedBox(const Labels & input, const Morphology & morphology)
{
  const auto & chosen = morphology.labels;
  Box          bounds;
  for (const LabelSummary & summary : input.Summarize())
  {
    if (chosen.empty() || std::find(chosen.begin(), chosen.end(), summary.label) != chosen.end())
    {
      bounds = Enclose(bounds, summary.bounds);
    }
  }
  return Enclose(input.GetGrid().box, GrowthOf(bounds, input.GetGrid(), morphology));
}

} // namespace dexel
