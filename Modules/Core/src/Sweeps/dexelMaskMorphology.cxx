#include "Sweeps/dexelMaskMorphology.h"

#include "Sweeps/Bits/dexelBitSweep.h"
#include "Sweeps/Bits/dexelCoarseLevel.h"
#include "Sweeps/Envelope/dexelEnvelopeSweep.h"
#include "Sweeps/dexelSweep.h"

#include <cmath>

namespace dexel::detail
{
namespace
{
/** What each sweep would take, in nanoseconds of one core. It is fitted to the benchmark on AVX-512. On AVX2 the bit
 * sweep and the envelope both take about a fifth longer, so the choice is the same. */
class CostModel
{
public:
  CostModel(const Kernel & kernel, const Index & size)
  {
    for (int axis = 0; axis < 3; ++axis)
    {
      m_Reach[axis] = std::max(kernel.Reach(axis, kernel.GetLongerSide(axis), size[axis] - 1), 0) + 1;
    }
  }

  /** Whether the bit sweep costs so little that even finding a mask's bounds would not pay. */
  [[nodiscard]] bool
  IsSlight() const
  {
    // The planes of a deep disc outgrow the cache, though it has few corners.
    return OfBits({ WordBits, 1, 1 }) < 50 && (m_Reach[1] == 1 || m_Reach[2] <= 24);
  }

  [[nodiscard]] double
  OfBits(const Index & size) const
  {
    if (m_Reach[0] == 1 && m_Reach[1] == 1)
    {
      return WordsIn(size) * (5 + std::log2(m_Reach[2]));
    }
    const double corners = m_Reach[1] * std::min(m_Reach[0], m_Reach[2]);
    return WordsIn(size) * (0.21 * corners + 0.42 * (m_Reach[0] + m_Reach[2]));
  }

  /** `density` is the number of runs in a word, and `open` the share of the target that is left to find. */
  [[nodiscard]] double
  OfEnvelope(const Box & source, const Box & target, double density, double open) const
  {
    // Up to about one run in a word, each is a surprise to the processor.
    const double perWord = 25 + 150 * std::min(density, 1.0) + 15 * density;
    const double alongRays = WordsIn({ target.size[0], source.size[1], source.size[2] }) * perWord;
    const double acrossRows = WordsIn({ target.size[0], target.size[1], source.size[2] }) * 110;
    const double acrossSlices = WordsIn({ target.size[0], target.size[1], Enclose(source, target).size[2] }) * 25;
    return std::sqrt(open) * alongRays + open * acrossRows + acrossSlices + 40 * m_Reach[1] * m_Reach[2] + 2e4;
  }

  /** Of copying a frame out of an image, and the result back. */
  static double
  OfCropping(const Box & frame, const Box & image)
  {
    return 15 * (WordsIn(frame.size) + WordsIn(image.size));
  }

  /** With finding the runs and drawing them again. */
  [[nodiscard]] double
  OfRuns(const Index & size, double density) const
  {
    return WordsIn(size) * (60 + density * (300 + m_Reach[2] * (80 + m_Reach[1] / 15)));
  }

private:
  static double
  WordsIn(const Index & size)
  {
    return static_cast<double>(CountVoxels(Box{ {}, { (size[0] + WordBits - 1) / WordBits, size[1], size[2] } }));
  }

  Vector m_Reach;
};

double
CountRows(const std::vector<std::vector<VoxelRun>> & words)
{
  double rows = 0;
  for (const std::vector<VoxelRun> & runs : words)
  {
    for (const VoxelRun & run : runs)
    {
      rows += run.end - run.begin;
    }
  }
  return rows;
}

/** Roughly, the share of rays that are not full, which are all that the bit sweep works on. */
double
EstimateUnfilled(const Bits & mask)
{
  const std::int64_t rays = mask.GetSize()[1] * mask.GetSize()[2];
  const int          last = mask.GetWordsInRow() - 1;
  double             sampled = 0;
  double             unfilled = 0;
  for (std::int64_t ray = 0; ray < rays; ray += rays / 251 | 1, ++sampled)
  {
    const Word * words = mask.Row(ray, 0);
    unfilled +=
      words[last] != mask.GetLastWordMask() || std::any_of(words, words + last, [](Word w) { return ~w != 0; });
  }
  return unfilled / sampled;
}

/** The part in `box` of a mask that lies on `frame`. */
Bits
Cut(Bits && mask, const Box & frame, const Box & box, const Task & task)
{
  return frame == box ? std::move(mask) : Reframe(mask, Within(box, frame), task.Aside());
}

/** On `box`, by a sweep that has one frame for its seeds and its result. */
template <typename TSweep>
Bits
SweepOn(const Bits & mask, const Box & frame, const Box & box, const Task & task, const TSweep & sweep)
{
  const bool whole = frame == Box{ {}, mask.GetSize() };
  return Cut(whole ? sweep(mask) : sweep(Reframe(mask, frame, task.Aside())), frame, box, task);
}

/** What erosion can leave of a mask's bounds. It takes nothing from a side that lies on the image's border. */
Box
ErodeBounds(const Bits & mask, const Kernel & kernel, const Task & task)
{
  const Index & size = mask.GetSize();
  Box           inner = GetBounds(mask, task.Aside());
  for (int axis = 0; axis < 3; ++axis)
  {
    const int lower = inner.start[axis] > 0 ? kernel.Reach(axis, Lower, size[axis]) : 0;
    const int upper = inner.start[axis] + inner.size[axis] < size[axis] ? kernel.Reach(axis, Upper, size[axis]) : 0;
    inner.start[axis] += lower;
    inner.size[axis] = std::max<std::int64_t>(inner.size[axis] - lower - upper, 0);
  }
  return inner;
}
} // namespace

Bits
Dilate(const Bits & mask, const Kernel & kernel, const Box & box, Method method, const Task & task)
{
  assert(HasClearTails(mask));
  const Box image{ {}, mask.GetSize() };
  if (CountVoxels(image) == 0 || CountVoxels(box) == 0 || kernel.Reach(0, Lower, 0) < 0)
  {
    return Bits(box.size);
  }
  const auto byBits = [&](const Bits & seeds) { return SweepBits(seeds, kernel, task); };
  const auto byRuns = [&](const Bits & seeds) {
    const Index & size = seeds.GetSize();
    return ToBits(
      Dilate(ToRays(seeds, task.Aside()), static_cast<int>(size[0]), kernel, method, task), size, task.Aside());
  };
  const bool slight = method == Method::Auto && CostModel(kernel, Enclose(image, box).size).IsSlight();
  if (slight && box == image)
  {
    return byBits(mask);
  }
  const Box source = Overlap(slight ? image : GetBounds(mask, task.Aside()), Grow(box, kernel.Reflected()));
  const Box target = Overlap(Grow(source, kernel), box);
  const Box frame = Enclose(source, target);
  if (CountVoxels(target) == 0)
  {
    return Bits(box.size);
  }
  if (slight || method != Method::Auto)
  {
    return slight ? SweepOn(mask, frame, box, task, byBits) : SweepOn(mask, frame, box, task, byRuns);
  }

  const auto   open = FindOpenRows(mask, kernel, target, task.Aside());
  const double openShare = CountRows(open) / static_cast<double>(open.size() * target.size[1]);
  if (openShare == 0)
  {
    Bits full(target.size);
    Complement(full, full, task);
    return Cut(std::move(full), target, box, task);
  }
  const CostModel costs(kernel, frame.size);
  const double density = EstimateRuns(mask) / static_cast<double>(mask.GetWordsInRow() * image.size[1] * image.size[2]);
  const double bits = costs.OfBits(frame.size);
  if (costs.OfEnvelope(source, target, density, openShare) < bits * EstimateUnfilled(mask))
  {
    if (const auto fixed = FixedKernel::Fit(kernel, frame.size))
    {
      return Cut(SweepEnvelope(mask, source, *fixed, target, task, open), target, box, task);
    }
    if (costs.OfRuns(frame.size, density) < bits)
    {
      return SweepOn(mask, frame, box, task, byRuns);
    }
  }
  // The bit sweep passes over empty rows by itself, so cropping saves only the ends of the rays.
  const bool crop = box != image || costs.OfBits({ image.size[0], frame.size[1], frame.size[2] }) >
                                      bits + CostModel::OfCropping(frame, image);
  return SweepOn(mask, crop ? frame : image, box, task, byBits);
}

Bits
Dilate(const Bits & mask, const Kernel & kernel, Method method, const Task & task)
{
  return Dilate(mask, kernel, { {}, mask.GetSize() }, method, task);
}

Bits
Erode(const Bits & mask, const Kernel & kernel, Method method, const Task & task)
{
  const Box image{ {}, mask.GetSize() };
  Box       inner = CostModel(kernel, image.size).IsSlight() ? image : ErodeBounds(mask, kernel, task);
  if (CountVoxels(inner) == 0)
  {
    return Bits(image.size);
  }
  // Both sweeps pass over most of the background by themselves, so cropping pays only for a small part.
  inner = 4 * CountVoxels(Overlap(Grow(inner, kernel), image)) < CountVoxels(image) ? inner : image;
  const Box around = Overlap(Grow(inner, kernel), image);
  Bits      background = around == image ? Bits(image.size, Buffer::Unknown) : Reframe(mask, around, task.Aside());
  Complement(around == image ? mask : background, background, task.Aside());
  Bits kept = Dilate(background, kernel.Reflected(), Within(inner, around), method, task);
  Complement(kept, kept, task.Aside());
  return Cut(std::move(kept), inner, image, task);
}

void
ClearReach(Bits & mask, const Bits & seeds, const Kernel & kernel, Method method, const Task & task)
{
  const Box image{ {}, mask.GetSize() };
  const Box box = CostModel(kernel, image.size).IsSlight() ? image : GetBounds(mask, task.Aside());
  if (CountVoxels(box) > 0)
  {
    Combine(
      mask, Cut(Dilate(seeds, kernel, box, method, task), box, image, task), Boolean::Difference, mask, task.Aside());
  }
}

void
ClearBorder(Bits & mask, const Kernel & kernel, const Task & task)
{
  const Index & size = mask.GetSize();
  Box           inner;
  for (int axis = 0; axis < 3; ++axis)
  {
    inner.start[axis] = kernel.Reach(axis, Lower, size[axis]);
    inner.size[axis] =
      std::max<std::int64_t>(size[axis] - inner.start[axis] - kernel.Reach(axis, Upper, size[axis]), 0);
  }
  mask = Cut(Reframe(mask, inner, task.Aside()), inner, { {}, size }, task);
}

Box
Grow(const Box & box, const Kernel & kernel)
{
  Box grown = box;
  for (int axis = 0; axis < 3 && CountVoxels(box) > 0; ++axis)
  {
    const int lower = kernel.Reach(axis, Lower, MaximumAxisLength);
    grown.start[axis] -= lower;
    grown.size[axis] += lower + kernel.Reach(axis, Upper, MaximumAxisLength);
  }
  return grown;
}

} // namespace dexel::detail
