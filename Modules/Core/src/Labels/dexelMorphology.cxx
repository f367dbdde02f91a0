#include "dexelMorphology.h"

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

/** The operation on labels that all act, given on `frame`, which holds their box. */
LabelData
Operate(const LabelData & labels, const Morphology & morphology, const Box & frame, const Task & task)
{
  const Method method = morphology.method;
  const auto   framed = [&](const LabelData & data) { return Reframe(data, frame, task.Part(0, 0)); };
  const auto   keep = [&](Bits && kept, const Task & part) {
    return labels.bits ? labels.With(Share(std::move(kept)), labels.label)
                         : Restrict(labels, kept, Boolean::Intersection, part);
  };
  // Erosion sees the image's own border, however far the frame pads it.
  const auto eroded = [&](const Kernel & kernel, const Task & part) {
    return ErodeLabels(labels, kernel, morphology.border, method, part);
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
    const LabelData inner =
      morphology.from >= 0 ? DilateLabels(framed(labels.With(GetMask(labels, part.Part(0, 0)), 1)), ball, method, part)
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

/** The box that labels within `bounds` can grow to. */
Box
GrowthOf(const Box & bounds, const Grid & grid, const Morphology & morphology)
{
  RequireValid(morphology);
  const bool shell = morphology.operation == Operation::Shell;
  if ((shell ? morphology.to <= 0 : morphology.operation != Operation::Dilate) || morphology.mask)
  {
    return bounds;
  }
  return Grow(bounds, shell ? BallOf(morphology.to, grid) : KernelOf(morphology.shape, grid));
}

/** The mask, placed on the input's indices. */
LabelData
PlaceMask(const Labels & mask, const Grid & grid, const Task & task)
{
  try
  {
    RequireSameVoxels(grid, mask.GetGrid());
  }
  catch (const Error & error)
  {
    throw Error(Text("the mask does not fit the image: ", error.what()));
  }
  return { grid, PixelType::UInt8, 1, GetMask(LabelData::Of(mask), task), nullptr };
}
} // namespace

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

Labels
Apply(const Labels & input, const Morphology & morphology, const Context & context)
{
  return Apply(input, morphology, input.GetGrid().box, context);
}

Labels
Apply(const Labels & input, const Morphology & morphology, const Box & output, const Context & context)
{
  RequireValid(morphology);
  const Task        task(context);
  const Task        before = task.Part(0, 0);
  const Task        after = task.Part(1, 1);
  const LabelData & all = LabelData::Of(input);
  const Box         frame = Enclose(all.grid.box, output);

  std::optional<LabelData> mask;
  if (morphology.mask)
  {
    mask = Reframe(PlaceMask(*morphology.mask, all.grid, before), output, before);
  }
  const bool choosing = !morphology.labels.empty();
  LabelData  acting = choosing ? Choose(all, morphology.labels, Boolean::Intersection, before) : all;
  if (morphology.binary)
  {
    acting = acting.With(GetMask(acting, before), 1);
  }

  LabelData result = Reframe(Operate(acting, morphology, frame, task), output, after);
  LabelData unchanged = acting;
  if (choosing)
  {
    const LabelData rest = Choose(all, morphology.labels, Boolean::Difference, after);
    if (morphology.binary && CountVoxels(*Choose(rest, { 1 }, Boolean::Intersection, after).bits) > 0)
    {
      task.Note("label 1 was not chosen, but the merged labels now share its value");
    }
    const LabelData placed = Reframe(rest, output, after);
    result = morphology.overwrite ? LayOver(result, placed, after) : LayOver(placed, result, after);
    unchanged = mask ? LayOver(acting, rest, after) : acting;
  }
  if (mask)
  {
    result = LayOver(Restrict(result, *mask->bits, Boolean::Intersection, after),
                     Restrict(Reframe(unchanged, output, after), *mask->bits, Boolean::Difference, after),
                     after);
  }
  task.Report(1);
  return result.ToLabels();
}

Labels
ApplyToPixels(const ConstPixels & pixels,
              const Grid &        grid,
              const Morphology &  morphology,
              const Box &         output,
              const Context &     context)
{
  const Task task(context);
  const Task rest = task.Part(0.25, 1);
  if (const auto mask = ReadMask(pixels, grid, Negatives::Accept, task.Part(0, 0.25)))
  {
    return Apply(*mask, morphology, output, rest.ToContext());
  }
  const bool   plain = morphology.labels.empty() && !morphology.binary && !morphology.mask;
  const Kernel kernel = KernelOf(morphology.shape, grid);
  if (morphology.operation == Operation::Erode && plain && pixels.type < PixelType::Float32 &&
      kernel.Reach(0, kernel.GetLongerSide(0), 1) > 0)
  {
    const LabelData eroded =
      ErodePixels(pixels, grid, KernelOf(morphology.shape, grid, context), morphology.border, morphology.method, rest);
    return Reframe(eroded, output, task.Part(1, 1)).ToLabels();
  }
  const Labels labels = ReadRuns(pixels, grid, Negatives::Accept, rest.Part(0, 0.2));
  return Apply(labels, morphology, output, rest.Part(0.2, 1).ToContext());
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
