// The envelope sweep for a mask. It works on strips that are one word wide (see dexelStrips.h), in three steps:
// - Along each ray, a voxel's cost comes from the ends of the nearest runs.
// - Across rows, the lower envelope of those costs gives each voxel the cost of the nearest seed in its slice.
// - What that leaves of the radius is a whole number of slices. It is counted down across the slices, in both
//   directions.
//
// Highway compiles this file once for each instruction set, and SweepEnvelope picks the best one at run time.
#include "Sweeps/Envelope/dexelEnvelopeSweep.h"

#include "Storage/dexelRayBooleans.h"
#include "Support/dexelIntegerMath.h"
#include "Sweeps/Envelope/dexelStrips.h"

#include <hwy/cache_control.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Sweeps/Envelope/dexelEnvelopeSweep.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include "Sweeps/Envelope/dexelLowerEnvelope-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{

/** One dilation of a mask. Rows and slices count from the start of the source.
 *
 * A voxel's count is the number of slices that the seeds of its own slice cover from there toward one side, its own
 * slice included. The type Count is the narrowest unsigned integer that holds every count. */
template <typename Count>
class MaskSweep
{
public:
  MaskSweep(const Bits &                               mask,
            const Box &                                source,
            const FixedKernel &                        kernel,
            const Box &                                target,
            const std::vector<std::vector<VoxelRun>> & open)
    : m_Mask(mask)
    , m_Source(source)
    , m_Kernel(kernel)
    , m_Start(static_cast<int>(target.start[0]))
    , m_Rows(RangeOf(Within(target, source), 1))
    , m_Slices(RangeOf(Within(target, source), 2))
    , m_PlaneSize(target.size[1] * WordBits)
    , m_Result(target.size, Buffer::Unknown)
    , m_Open(m_Result.GetWordsInRow())
  {
    const auto rows = static_cast<int>(target.size[1]);
    for (std::size_t word = 0; word < m_Open.size(); ++word)
    {
      for (const VoxelRun & run : open.empty() ? std::vector<VoxelRun>{ { 0, rows } } : open[word])
      {
        const int past = std::min(DivideUp(run.end, BandHeight) * BandHeight, rows);
        Append(m_Open[word], { m_Rows.begin + run.begin / BandHeight * BandHeight, m_Rows.begin + past });
      }
    }

    // A seed does not always cost nothing to itself, since it may stand for a pair of voxels.
    const Key own = *kernel.alongRay.At(0) + *kernel.acrossRows.At(0);
    for (const FixedKernel::Across & across : kernel.acrossSlices)
    {
      m_SeedCounts.push_back(static_cast<Count>(
        std::count_if(across.limits.begin(), across.limits.end(), [&](Key limit) { return own <= limit; })));
    }
  }

  Bits
  Run(const Task & task)
  {
    const Index &     size = m_Result.GetSize();
    const StripLayout layout{ m_Result.GetWordsInRow(),
                              static_cast<int>(size[1]),
                              static_cast<int>(m_Source.size[2]),
                              static_cast<int>(size[1]),
                              m_Kernel.acrossSlices.size() * m_PlaneSize * sizeof(Count),
                              std::max((m_Source.size[1] + size[1] + RaysAtOnce) * Stride * sizeof(Key),
                                       size[2] * BandHeight * sizeof(Word)) };
    SweepStrips(
      layout,
      [this](const Strip & strip, int slice, void * scratch) HWY_ATTR {
        for (const VoxelRun & rows : m_Open[strip.word])
        {
          SweepRows(strip, rows, slice, static_cast<Key *>(scratch));
        }
      },
      [this](const Strip & strip, VoxelRun rows, void * scratch)
        HWY_ATTR { SweepBand(strip, rows, static_cast<Word *>(scratch)); },
      task);
    return std::move(m_Result);
  }

private:
  using Key = std::int32_t;

  static constexpr std::ptrdiff_t Stride = TileStride<Key>;

  /** Returns the indices that a box spans along one axis. */
  static VoxelRun
  RangeOf(const Box & box, int axis)
  {
    return { static_cast<int>(box.start[axis]), static_cast<int>(box.start[axis] + box.size[axis]) };
  }

  /** Writes the costs along the rays for the word's worth of voxels from `start` on. Returns the range from the first
   * row that has a seed in reach to the last. Keys outside that range are not written. */
  VoxelRun
  MeasureRays(int start, const VoxelRun & rows, int slice, Key * keys) const
  {
    const StepCosts<Key> & steps = m_Kernel.alongRay;
    const auto             length = static_cast<int>(m_Mask.GetSize()[0]);
    VoxelRun               live{ 0, 0 };
    for (int row = rows.begin; row < rows.end; ++row)
    {
      const Word * ray = m_Mask.Row(m_Source.start[1] + row, m_Source.start[2] + slice);
      if (MeasureBits(steps, start, ray, length, keys + row * Stride))
      {
        if (live.begin == live.end)
        {
          live = { row, row };
        }
        // The rows that were skipped since the last live one are out of reach.
        std::fill(keys + live.end * Stride, keys + row * Stride, steps.beyond);
        live.end = row + 1;
      }
    }
    return live;
  }

  /** Returns the number of voxels in one word of the target's rays. */
  [[nodiscard]] int
  GetWidth(int word) const
  {
    return static_cast<int>(std::min<std::int64_t>(m_Result.GetSize()[0] - word * WordBits, WordBits));
  }

  /** Returns the counts of one row of the target toward the lower side. Those toward the upper side follow m_PlaneSize
   * later, if they differ. */
  [[nodiscard]] Count *
  CountsOf(const Strip & strip, int row, int slice) const
  {
    return strip.At<Count>(slice) + static_cast<std::ptrdiff_t>(row - m_Rows.begin) * WordBits;
  }

  /** Writes the counts of some rows of one slice. A row that is all seeds hides the rows on its two sides from each
   * other, so only the gaps between such rows are measured. Most rows are like that in an erosion, whose seeds are the
   * background. */
  void
  SweepRows(const Strip & strip, const VoxelRun & rows, int slice, Key * keys) const
  {
    const int start = m_Start + strip.word * WordBits;
    const int past = start + GetWidth(strip.word);
    const int top = std::max(rows.begin - m_Kernel.acrossRows.upper, 0);
    const int bottom =
      std::max(std::min(rows.end + m_Kernel.acrossRows.lower, static_cast<int>(m_Source.size[1])), top);
    const bool inside = start >= 0 && past <= m_Mask.GetSize()[0];
    const auto isFull = [&](int row) HWY_ATTR {
      return inside &&
             FindNext(m_Mask.Row(m_Source.start[1] + row, m_Source.start[2] + slice), start, past, ~Word{ 0 }) >= past;
    };
    const auto clip = [&](int row) { return std::clamp(row, rows.begin, rows.end); };

    // Each turn of the loop finds a gap, which starts at `gap`, and the full rows that follow it.
    VoxelRun full{ top - 1, top };
    while (full.begin < bottom)
    {
      const int gap = full.end;
      full.begin = gap;
      while (full.begin < bottom && !isFull(full.begin))
      {
        ++full.begin;
      }
      full.end = full.begin;
      while (full.end < bottom && isFull(full.end))
      {
        ++full.end;
      }
      const VoxelRun places{ gap > top ? clip(gap) : rows.begin, full.begin < bottom ? clip(full.begin) : rows.end };
      if (places.begin < places.end)
      {
        SweepGap(strip, places, { std::max(gap - 1, top), std::min(full.begin + 1, bottom) }, slice, keys);
      }
      for (std::size_t side = 0; side < m_SeedCounts.size(); ++side)
      {
        std::fill(CountsOf(strip, clip(full.begin), slice) + side * m_PlaneSize,
                  CountsOf(strip, clip(full.end), slice) + side * m_PlaneSize,
                  m_SeedCounts[side]);
      }
    }
  }

  /** Writes the counts of the rows `places`, whose nearest seeds lie in the rows `candidates`. */
  void
  SweepGap(const Strip & strip, const VoxelRun & places, const VoxelRun & candidates, int slice, Key * keys) const
  {
    const StepCosts<Key> & steps = m_Kernel.acrossRows;
    const VoxelRun         live = MeasureRays(m_Start + strip.word * WordBits, candidates, slice, keys);
    const int              first = std::clamp(live.begin - steps.lower, places.begin, places.end);
    const int              last = live.begin < live.end ? std::clamp(live.end + steps.upper, first, places.end) : first;
    const int              width = GetWidth(strip.word);

    Key * least = keys + m_Source.size[1] * Stride;
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(KeyTag<Key>())))
    {
      LowerEnvelope<Key>{ steps, keys + x, Stride, least + x, Stride, first }.Solve(
        first, last, live.begin, live.end - 1);
    }
    for (std::size_t side = 0; side < m_Kernel.acrossSlices.size(); ++side)
    {
      const auto at = [&](int row) { return CountsOf(strip, row, slice) + side * m_PlaneSize; };
      std::fill(at(places.begin), at(first), 0);
      CountSlices(least, last - first, width, m_Kernel.acrossSlices[side], at(first));
      std::fill(at(last), at(places.end), 0);
    }
  }

  /** Returns a square root to within a tenth. The estimate of x86 has 12 bits, which is enough for counts that fit a
   * byte, and is twice as fast. */
  template <typename D>
  static HWY_INLINE hn::Vec<D>
                    FindRoot(D d, hn::Vec<D> square)
  {
    if constexpr (HWY_ARCH_X86 && HWY_TARGET < HWY_EMU128 && sizeof(Count) == 1)
    {
      // Zero has no reciprocal.
      constexpr float tiny = 1e-6F;
      return hn::Mul(square, hn::ApproximateReciprocalSqrt(hn::Max(square, hn::Set(d, tiny))));
    }
    return hn::Sqrt(square);
  }

  /** Turns costs within a slice into counts. A square root gives the nearest whole number of slices. Squaring that
   * number again tells whether it is reached. Where floats are too rough for that, the cost is compared with the
   * number's limit. */
  void
  CountSlices(const Key * costs, int rows, int width, const FixedKernel::Across & across, Count * counts) const
  {
    const KeyTag<Key>                    d;
    const hn::Rebind<float, KeyTag<Key>> reals;
    const hn::Rebind<Count, KeyTag<Key>> narrow;
    const auto                           beyond = hn::Set(d, m_Kernel.acrossRows.beyond);
    const auto                           scale = hn::Set(reals, across.scale);
    const auto                           most = hn::Set(d, static_cast<Key>(across.limits.size()) - 1);
    const Key *                          limits = across.limits.data();
    const auto                           highest = hn::Set(d, limits[0]);
    const bool                           plain = across.plain;
    for (int row = 0; row < rows; ++row, costs += Stride, counts += WordBits)
    {
      for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d)))
      {
        const auto cost = hn::Load(d, costs + x);
        const auto square = hn::Mul(hn::ConvertTo(reals, hn::Sub(beyond, cost)), scale);
        const auto slices = hn::Min(hn::NearestInt(FindRoot(reals, square)), most);
        const auto whole = hn::ConvertTo(reals, slices);
        const auto missed = plain
                              ? hn::Or(hn::Gt(cost, highest), hn::RebindMask(d, hn::Gt(hn::Mul(whole, whole), square)))
                              : hn::Gt(cost, hn::GatherIndex(d, limits, slices));
        hn::Store(hn::DemoteTo(narrow, hn::Add(slices, hn::IfThenZeroElse(missed, hn::Set(d, 1)))), narrow, counts + x);
      }
    }
  }

  /** Sweeps a band across the slices toward one side. Each voxel carries the highest count that it has met, less one
   * for each slice since, and is covered while that is not zero. Calls found(slice, row, voxels) for the slices of the
   * target. */
  template <typename TFound>
  HWY_INLINE void
  CountDown(const Count * counts, std::ptrdiff_t stride, int rows, Side toward, const TFound & found) const
  {
    const hn::CappedTag<Count, Line<Count>> d;
    const auto                              sources = static_cast<int>(m_Source.size[2]);
    const int                               step = toward == Upper ? 1 : -1;
    const int first = toward == Upper ? std::min(0, m_Slices.begin) : std::max(sources, m_Slices.end) - 1;
    const int past = toward == Upper ? m_Slices.end : m_Slices.begin - 1;

    HWY_ALIGN static constexpr Count none[BandHeight * WordBits]{};
    HWY_ALIGN Count                  state[BandHeight * WordBits]{};
    const auto at = [&](int slice) { return slice >= 0 && slice < sources ? counts + slice * stride : none; };
    for (int slice = first; slice != past; slice += step)
    {
      const Count * own = at(slice);
      constexpr int slicesAhead = 4;
      const Count * later = at(slice + slicesAhead * step);
      for (int row = 0; row < rows; ++row)
      {
        for (int x = 0; x < WordBits; x += Line<Count>)
        {
          hwy::Prefetch(later + row * WordBits + x);
        }
        Word missed = 0;
        for (int x = 0; x < WordBits; x += static_cast<int>(hn::Lanes(d)))
        {
          const int  i = row * WordBits + x;
          const auto left = hn::Max(hn::SaturatedSub(hn::Load(d, state + i), hn::Set(d, 1)), hn::Load(d, own + i));
          hn::Store(left, d, state + i);
          missed |= MaskToWord(d, hn::Eq(left, hn::Zero(d))) << x;
        }
        if (slice >= m_Slices.begin && slice < m_Slices.end)
        {
          found(slice - m_Slices.begin, row, ~missed);
        }
      }
    }
  }

  /** Writes one word of the result for a band of rows, in every slice. `upward` is scratch space. */
  void
  SweepBand(const Strip & strip, const VoxelRun & band, Word * upward)
  {
    const int            word = strip.word;
    const int            top = band.begin;
    const int            rows = band.end - top;
    const std::ptrdiff_t stride = strip.GetSliceStride<Count>();
    const Word           valid = word + 1 < m_Result.GetWordsInRow() ? ~Word{ 0 } : m_Result.GetLastWordMask();
    const auto           holdsBand = [row = m_Rows.begin + top](const VoxelRun & open) {
      return open.begin <= row && row < open.end;
    };

    // A band that is not open is known to be covered.
    if (std::none_of(m_Open[word].begin(), m_Open[word].end(), holdsBand))
    {
      for (int slice = 0; slice < m_Slices.end - m_Slices.begin; ++slice)
      {
        for (int row = top; row < band.end; ++row)
        {
          m_Result.Row(row, slice)[word] = valid;
        }
      }
      return;
    }
    const Count * counts = CountsOf(strip, m_Rows.begin + top, 0);
    CountDown(counts + (m_Kernel.acrossSlices.size() - 1) * m_PlaneSize,
              stride,
              rows,
              Upper,
              [&](int slice, int row, Word voxels) { upward[slice * BandHeight + row] = voxels; });
    CountDown(counts, stride, rows, Lower, [&](int slice, int row, Word voxels) {
      constexpr int slicesAhead = 3;
      hwy::Prefetch(m_Result.Row(top + row, std::max(slice - slicesAhead, 0)) + word);
      m_Result.Row(top + row, slice)[word] = (upward[slice * BandHeight + row] | voxels) & valid;
    });
  }

  const Bits &        m_Mask;
  const Box           m_Source;
  const FixedKernel & m_Kernel;

  /** Where the target starts along the rays, and its rows and slices. */
  const int      m_Start;
  const VoxelRun m_Rows;
  const VoxelRun m_Slices;

  /** The number of counts in one slice of a strip, toward one side. */
  const std::ptrdiff_t m_PlaneSize;
  Bits                 m_Result;

  /** For each word, the rows to find, widened to whole bands. */
  std::vector<std::vector<VoxelRun>> m_Open;

  /** For each side, the count of a voxel that is itself a seed. */
  std::vector<Count> m_SeedCounts;
};

Bits
SweepEnvelope(const Bits &                               mask,
              const Box &                                source,
              const FixedKernel &                        kernel,
              const Box &                                target,
              const Task &                               task,
              const std::vector<std::vector<VoxelRun>> & open)
{
  const bool inBytes =
    std::max(kernel.acrossSlices.front().limits.size(), kernel.acrossSlices.back().limits.size()) <= UINT8_MAX;
  return inBytes ? MaskSweep<std::uint8_t>(mask, source, kernel, target, open).Run(task)
                 : MaskSweep<std::uint16_t>(mask, source, kernel, target, open).Run(task);
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
HWY_EXPORT(SweepEnvelope);

Bits
SweepEnvelope(const Bits &                               mask,
              const Box &                                source,
              const FixedKernel &                        kernel,
              const Box &                                target,
              const Task &                               task,
              const std::vector<std::vector<VoxelRun>> & open)
{
  assert(CountVoxels(source) > 0 && CountVoxels(target) > 0 && Overlap(source, { {}, mask.GetSize() }) == source);
  return HWY_DYNAMIC_DISPATCH(SweepEnvelope)(mask, source, kernel, target, task, open);
}
} // namespace dexel::detail
#endif
