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
Kernel
KernelOf(const Shape & shape, const Grid & grid, const Context & context = {})
{
  return Kernel::ForVoxels(shape.Resolve(grid, context), grid.spacing);
}

Kernel
BallOf(double radius, const Grid & grid)
{
  return KernelOf(Shape::Ball(std::abs(radius)), grid);
}

/** The voxels that an erosion leaves of a mask, or of labels whose edges are given. */
template <typename TInput>
Bits
Kept(TInput && input, const Kernel & kernel, const Morphology & morphology, const Task & task)
{
  Bits kept = Erode(std::forward<TInput>(input), kernel, morphology.method, task);
  if (morphology.border == Border::Background)
  {
    ClearBorder(kept, kernel, task.Aside());
  }
  return kept;
}

/** Adds the result to pixels that hold the labels. */
template <typename TLabels>
void
PaintGains(const TLabels &    labels,
           const Kernel &     kernel,
           const Morphology & morphology,
           const Pixels &     pixels,
           const Task &       task)
{
  morphology.operation == Operation::Dilate ? PaintGrowth(labels, kernel, morphology.method, pixels, task)
                                            : PaintClosing(labels, kernel, morphology.method, pixels, task);
}

} // namespace

LabelData
detail::Operate(const LabelData & labels, const Morphology & morphology, const Box & frame, const Task & task)
{
  const Method method = morphology.method;
  const auto   framed = [&](const LabelData & data) { return Reframe(data, frame, task.Aside()); };
  const auto   keep = [&](Bits && kept, const Task & part) {
    return labels.bits ? labels.With(Share(std::move(kept)), labels.label)
                         : Restrict(labels, kept, Boolean::Intersection, part);
  };
  // Erosion sees the image's own border, however far the frame pads it.
  const auto eroded = [&](const Kernel & kernel, const Task & part) {
    return labels.bits ? Kept(*labels.bits, kernel, morphology, part)
                       : Kept(FindEdges(labels, kernel, part.Part(0, 0.25)), kernel, morphology, part.Part(0.25, 1));
  };
  const auto offset = [&](const Kernel & kernel, bool outward, const Task & part) {
    return outward ? DilateLabels(framed(labels), kernel, method, part)
                   : framed(keep(eroded(kernel, part.Part(0, 0.8)), part.Part(0.8, 1)));
  };

  if (morphology.operation == Operation::Shell)
  {
    const LabelData outer = offset(BallOf(morphology.to, labels.grid), morphology.to > 0, task.Part(0, 0.6));
    const Kernel    ball = BallOf(morphology.from, labels.grid);
    const Task      part = task.Part(0.6, 0.9);

    // The hollow needs no labels.
    const LabelData inner = morphology.from >= 0
                              ? DilateLabels(framed(labels.With(GetMask(labels, part.Aside()), 1)), ball, method, part)
                              : framed(labels.With(Share(eroded(ball, part)), 1));
    return Restrict(outer, *inner.bits, Boolean::Difference, task.Part(0.9, 1));
  }

  const Kernel kernel = KernelOf(morphology.shape, labels.grid, task.ToContext());
  switch (morphology.operation)
  {
    case Operation::Open:
      // What is left of a label grows back only within that label, so all can grow as one mask.
      return framed(
        keep(Dilate(eroded(kernel, task.Part(0, 0.5)), kernel, method, task.Part(0.5, 0.9)), task.Part(0.9, 1)));
    case Operation::Close:
      return framed(CloseLabels(labels, kernel, method, task));
    default:
      return offset(kernel, morphology.operation == Operation::Dilate, task);
  }
}

Box
detail::GrowthOf(const Box & bounds, const Grid & grid, const Morphology & morphology)
{
  RequireValid(morphology);
  const bool shell = morphology.operation == Operation::Shell;
  if ((shell ? morphology.to <= 0 : morphology.operation != Operation::Dilate) || morphology.mask)
  {
    return bounds;
  }
  return Grow(bounds, shell ? BallOf(morphology.to, grid) : KernelOf(morphology.shape, grid));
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
  if (morphology.operation != Operation::Erode || pixels.type >= PixelType::Float32)
  {
    return std::nullopt;
  }
  // Unless the kernel reaches along the rays, two labels may be left touching there, in one run of the mask.
  const Kernel kernel = KernelOf(morphology.shape, grid, task.ToContext());
  if (kernel.Reach(0, kernel.GetLongerSide(0), 1) <= 0)
  {
    return std::nullopt;
  }
  LabelEdges edges = FindEdges(pixels, grid.box.size, kernel, task.Part(0, 0.4));
  const bool isSigned = ForType(pixels.type, [](auto zero) { return std::is_signed_v<decltype(zero)>; });
  negative = isSigned && edges.valueBits >> (8 * SizeOf(pixels.type) - 1) != 0;
  return ReadWithin(pixels, grid, Kept(std::move(edges), kernel, morphology, task.Part(0.4, 0.9)), task.Part(0.9, 1));
}

bool
detail::CanOperateInto(const Morphology & morphology, PixelType type)
{
  return (morphology.operation == Operation::Dilate || morphology.operation == Operation::Close) &&
         type < PixelType::Float32;
}

void
detail::OperateInto(const LabelData &  labels,
                    const Morphology & morphology,
                    const Pixels &     pixels,
                    Buffer             buffer,
                    const Task &       task)
{
  const Kernel kernel = KernelOf(morphology.shape, labels.grid, task.ToContext());
  labels.ToLabels().ToPixels(pixels, buffer, task.Part(0, 0.2).ToContext());
  PaintGains(labels, kernel, morphology, pixels, task.Part(0.2, 1));
}

LabelData
detail::OperateInto(const DenseLabels & labels, const Morphology & morphology, const Pixels & pixels, const Task & task)
{
  const Kernel kernel = KernelOf(morphology.shape, labels.merged.grid, task.ToContext());
  if (morphology.operation == Operation::Open)
  {
    LabelEdges edges = FindEdges(labels.pixels, labels.merged.grid.box.size, kernel, task.Part(0, 0.3));
    Bits       opened = Dilate(
      Kept(std::move(edges), kernel, morphology, task.Part(0.3, 0.6)), kernel, morphology.method, task.Part(0.6, 0.9));
    labels.CopyTo(pixels, &opened, task.Part(0.9, 1));
    return labels.merged.With(Share(std::move(opened)), 1);
  }
  labels.CopyTo(pixels, nullptr, task.Part(0, 0.1));
  PaintGains(labels, kernel, morphology, pixels, task.Part(0.1, 1));
  return labels.merged;
}

Box
RequiredInput(const Grid & grid, const Morphology & morphology, const Box & output)
{
  RequireValid(morphology);
  RequireValid(grid);
  const Operation operation = morphology.operation;
  const Kernel    kernel = operation == Operation::Shell ? BallOf(std::max(-morphology.from, morphology.to), grid)
                                                         : KernelOf(morphology.shape, grid);

  // Erosion looks along the kernel, dilation against it, and the rest both ways in turn.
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
