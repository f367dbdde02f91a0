// Closing of a mask, and of several labels.
//
// A mask is dilated on a padded box, and the result is eroded. Of several labels, each is closed as a mask within its
// own bounds, and claims the background that this would fill (see dexelLabelClaims.h).
#include "Labels/dexelClosing.h"

#include "Labels/dexelLabelClaims.h"
#include "Support/dexelText.h"
#include "Sweeps/dexelMaskMorphology.h"

namespace dexel::detail
{
namespace
{
/** Returns the closing of a mask whose voxels all lie in `bounds`. A closing never leaves the bounds of its input, so
 * the result covers just that box. */
Bits
CloseMask(const Bits & mask, const Box & bounds, const Kernel & kernel, Method method, const Task & task)
{
  // The padded box may take 4 GB as bits. A larger one is allowed only if the input itself is nearly that large.
  constexpr std::int64_t mostVoxels = std::int64_t{ 1 } << 35;
  constexpr std::int64_t mostGrowth = 8;
  const Box              padded = Grow(bounds, kernel);
  if (*std::max_element(padded.size.begin(), padded.size.end()) > MaximumAxisLength ||
      CountVoxels(padded) > std::max(mostVoxels, mostGrowth * CountVoxels(bounds)))
  {
    throw Error(
      Text("closing by this radius needs the image padded to ", padded.size, " voxels; use a smaller radius"));
  }
  Bits outside = Dilate(mask, kernel, padded, method, task.Step(0, 2));
  Complement(outside, outside, task.Aside());
  Bits closed = Dilate(outside, kernel.Reflected(), Within(bounds, padded), method, task.Step(1, 2));
  Complement(closed, closed, task.Aside());
  return closed;
}

/** Returns what the closings of labels that are held as runs would fill. */
LabelClaims
ClaimClosings(const LabelData & labels, const Kernel & kernel, Method method, const Task & task)
{
  // A voxel is in the closing if the kernel, placed there, lies within the dilation. The kernel is connected, so two
  // parts of a label close alone if their dilations do not touch. That needs a gap as wide as the kernel.
  std::vector<LabelSummary> summaries = Summarize(labels, task.Aside());
  std::vector<LabelPart>    parts = ListParts(labels, summaries, Grow({ {}, { 1, 1, 1 } }, kernel).size, task.Aside());

  // A solid box has no gap to close.
  const auto isSolid = [](const LabelPart & part) { return part.voxels == CountVoxels(part.bounds); };
  parts.erase(std::remove_if(parts.begin(), parts.end(), isSolid), parts.end());

  const auto close = [&](const LabelPart & part, const Bits & voxels, const Task & share) {
    return CloseMask(voxels, { {}, part.bounds.size }, kernel, method, share);
  };
  return { labels, std::move(summaries), std::move(parts), kernel, close, task };
}
} // namespace

LabelData
CloseLabels(const LabelData & labels, const Kernel & kernel, Method method, const Task & task)
{
  const Box  image{ {}, labels.grid.box.size };
  const Task aside = task.Aside();
  if (labels.bits)
  {
    const Box  bounds = GetBounds(*labels.bits, aside);
    const Bits closed = CloseMask(*labels.bits, bounds, kernel, method, task);
    return labels.With(Share(Reframe(closed, Within(image, bounds), aside)), labels.label);
  }

  return ClaimClosings(labels, kernel, method, task).AddToLabels(aside);
}

void
PaintClosing(const LabelData & labels, const Kernel & kernel, Method method, const Pixels & pixels, const Task & task)
{
  assert(labels.rays);
  ClaimClosings(labels, kernel, method, task.Part(0, 0.9)).Paint(pixels, task.Part(0.9, 1));
}

} // namespace dexel::detail
