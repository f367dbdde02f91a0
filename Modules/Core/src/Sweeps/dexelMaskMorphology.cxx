// Chooses how to dilate a mask, by a model of what each sweep would cost.
//
// A small kernel goes straight to the bit sweep. For a larger one, the work is first cut down to the box that the mask
// can reach, and to the rows that a coarse copy of the mask does not prove full. The cheapest sweep then does the rest.
#include "Sweeps/dexelMaskMorphology.h"

#include "Support/dexelIntegerMath.h"
#include "Sweeps/Bits/dexelBitSweep.h"
#include "Sweeps/Bits/dexelCoarseLevel.h"
#include "Sweeps/Envelope/dexelEnvelopeSweep.h"
#include "Sweeps/dexelSweep.h"

#include <cmath>

namespace dexel::detail
{
namespace
{
/** Estimates the time of each sweep, in nanoseconds of one core. Every coefficient was fitted to the benchmark on
 * AVX-512. On AVX2 the bit sweep and the envelope sweep both take about a fifth longer, so the choice is the same. */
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

  /** Returns whether the bit sweep costs so little that even finding the mask's bounds would not pay. */
  [[nodiscard]] bool
  IsBitSweepCheap() const
  {
    // A disc that spans many slices has few corners, but its planes outgrow the cache.
    constexpr double mostForWord = 50;
    constexpr double mostSlices = 24;
    return OfBits({ WordBits, 1, 1 }) < mostForWord && (m_Reach[1] == 1 || m_Reach[2] <= mostSlices);
  }

  /** Returns the time of the bit sweep on a box of this size. */
  [[nodiscard]] double
  OfBits(const Index & size) const
  {
    if (m_Reach[0] == 1 && m_Reach[1] == 1)
    {
      // A line across slices is copied in and out, and doubled in between.
      constexpr double forCopying = 5;
      return WordsIn(size) * (forCopying + std::log2(m_Reach[2]));
    }
    constexpr double forCorner = 0.21;
    constexpr double forLevel = 0.42;
    const double     corners = m_Reach[1] * std::min(m_Reach[0], m_Reach[2]);
    return WordsIn(size) * (forCorner * corners + forLevel * (m_Reach[0] + m_Reach[2]));
  }

  /** Returns the time of the envelope sweep. `density` is the mean number of runs in a word, and `open` is the share of
   * the target that is left to find. */
  [[nodiscard]] double
  OfEnvelope(const Box & source, const Box & target, double density, double open) const
  {
    // Up to about one run in a word, each run costs a mispredicted branch.
    constexpr double forWordAlongRays = 25;
    constexpr double forMisprediction = 150;
    constexpr double forRun = 15;
    constexpr double forWordAcrossRows = 110;
    constexpr double forWordAcrossSlices = 25;
    constexpr double forFittingRay = 40;
    constexpr double forStarting = 2e4;

    const double perWord = forWordAlongRays + forMisprediction * std::min(density, 1.0) + forRun * density;
    const double alongRays = WordsIn({ target.size[0], source.size[1], source.size[2] }) * perWord;
    const double acrossRows = WordsIn({ target.size[0], target.size[1], source.size[2] }) * forWordAcrossRows;
    const double acrossSlices =
      WordsIn({ target.size[0], target.size[1], Enclose(source, target).size[2] }) * forWordAcrossSlices;
    return std::sqrt(open) * alongRays + open * acrossRows + acrossSlices + forFittingRay * m_Reach[1] * m_Reach[2] +
           forStarting;
  }

  /** Returns the time to copy a frame out of an image, and the result back. */
  static double
  OfCropping(const Box & frame, const Box & image)
  {
    constexpr double forWord = 15;
    return forWord * (WordsIn(frame.size) + WordsIn(image.size));
  }

  /** Returns the time of the run sweep, with finding the runs and turning them into bits again. */
  [[nodiscard]] double
  OfRuns(const Index & size, double density) const
  {
    constexpr double forWord = 60;
    constexpr double forRun = 300;
    constexpr double forSliceReached = 80;
    constexpr double rowsInNanosecond = 15;
    return WordsIn(size) *
           (forWord + density * (forRun + m_Reach[2] * (forSliceReached + m_Reach[1] / rowsInNanosecond)));
  }

private:
  static double
  WordsIn(const Index & size)
  {
    return static_cast<double>(CountVoxels(Box{ {}, { DivideUp(size[0], WordBits), size[1], size[2] } }));
  }

  /** The voxels that the kernel spans from its centre to its longer side, along each axis. */
  Vector m_Reach;
};

/** Returns the total number of rows in the result of FindOpenRows. */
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

/** Returns roughly the share of rays that are not full. The bit sweep skips the others. */
double
EstimateUnfilled(const Bits & mask)
{
  const std::int64_t rays = mask.GetSize()[1] * mask.GetSize()[2];
  const int          last = mask.GetWordsInRow() - 1;
  double             sampled = 0;
  double             unfilled = 0;

  // An odd step keeps the sample from following one row through the slices.
  constexpr std::int64_t samples = 251;
  const std::int64_t     step = rays / samples | 1;
  for (std::int64_t ray = 0; ray < rays; ray += step, ++sampled)
  {
    const Word * words = mask.Row(ray, 0);
    unfilled +=
      words[last] != mask.GetLastWordMask() || std::any_of(words, words + last, [](Word w) { return ~w != 0; });
  }
  return unfilled / sampled;
}

/** Returns a mask that lies on `frame`, cropped or padded to `box`. */
Bits
Crop(Bits && mask, const Box & frame, const Box & box, const Task & task)
{
  return frame == box ? std::move(mask) : Reframe(mask, Within(box, frame), task.Aside());
}

/** Crops or pads the mask to `frame`, calls sweep(seeds) on that, and returns the result on `box`. */
template <typename TSweep>
Bits
SweepOn(const Bits & mask, const Box & frame, const Box & box, const Task & task, const TSweep & sweep)
{
  const bool whole = frame == Box{ {}, mask.GetSize() };
  return Crop(whole ? sweep(mask) : sweep(Reframe(mask, frame, task.Aside())), frame, box, task);
}

/** Returns the box that the erosion of a mask must lie in. No side that lies on the image's border is eroded. */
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
  const bool cheap = method == Method::Auto && CostModel(kernel, Enclose(image, box).size).IsBitSweepCheap();
  if (cheap && box == image)
  {
    return byBits(mask);
  }

  // The source holds the seeds that can reach the box, and the target is the part of the box that they can reach.
  const Box source = Overlap(cheap ? image : GetBounds(mask, task.Aside()), Grow(box, kernel.Reflected()));
  const Box target = Overlap(Grow(source, kernel), box);
  const Box frame = Enclose(source, target);
  if (CountVoxels(target) == 0)
  {
    return Bits(box.size);
  }
  if (cheap)
  {
    return SweepOn(mask, frame, box, task, byBits);
  }
  if (method != Method::Auto)
  {
    return SweepOn(mask, frame, box, task, byRuns);
  }

  const auto   open = FindOpenRows(mask, kernel, target, task.Aside());
  const double openShare = CountRows(open) / static_cast<double>(open.size() * target.size[1]);
  if (openShare == 0)
  {
    Bits full(target.size);
    Complement(full, full, task);
    return Crop(std::move(full), target, box, task);
  }
  const CostModel costs(kernel, frame.size);
  const double density = EstimateRuns(mask) / static_cast<double>(mask.GetWordsInRow() * image.size[1] * image.size[2]);
  const double bits = costs.OfBits(frame.size);
  if (costs.OfEnvelope(source, target, density, openShare) < bits * EstimateUnfilled(mask))
  {
    if (const auto fixed = FixedKernel::Fit(kernel, frame.size))
    {
      return Crop(SweepEnvelope(mask, source, *fixed, target, task, open), target, box, task);
    }

    // The kernel cannot be put in fixed point, so the choice is between the other two sweeps.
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

  // The erosion is the complement of the dilated background. It can lie only in `inner`.
  Box inner = CostModel(kernel, image.size).IsBitSweepCheap() ? image : ErodeBounds(mask, kernel, task);
  if (CountVoxels(inner) == 0)
  {
    return Bits(image.size);
  }
  // Both sweeps pass over most of the background by themselves, so cropping pays only for a small part.
  constexpr int leastSaving = 4;
  if (leastSaving * CountVoxels(Overlap(Grow(inner, kernel), image)) >= CountVoxels(image))
  {
    inner = image;
  }
  const Box around = Overlap(Grow(inner, kernel), image);
  Bits      background = around == image ? Bits(image.size, Buffer::Unknown) : Reframe(mask, around, task.Aside());
  Complement(around == image ? mask : background, background, task.Aside());
  Bits kept = Dilate(background, kernel.Reflected(), Within(inner, around), method, task);
  Complement(kept, kept, task.Aside());
  return Crop(std::move(kept), inner, image, task);
}

void
ClearReach(Bits & mask, const Bits & seeds, const Kernel & kernel, Method method, const Task & task)
{
  const Box image{ {}, mask.GetSize() };
  const Box box = CostModel(kernel, image.size).IsBitSweepCheap() ? image : GetBounds(mask, task.Aside());
  if (CountVoxels(box) > 0)
  {
    Combine(
      mask, Crop(Dilate(seeds, kernel, box, method, task), box, image, task), Boolean::Difference, mask, task.Aside());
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
  mask = Crop(Reframe(mask, inner, task.Aside()), inner, { {}, size }, task);
}

Kernel
FaceNeighbours(unsigned int dimension)
{
  const Vector radii{ 1, 1, dimension == 3 ? 1.0 : 0.0 };
  return Kernel::ForVoxels({ radii, radii }, { 1, 1, 1 });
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
