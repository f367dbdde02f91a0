#include "Sweeps/Envelope/dexelNearestSweep.h"

#include "Sweeps/Envelope/dexelNearestPlan.h"
#include "Sweeps/Envelope/dexelStrips.h"

#include <hwy/cache_control.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Sweeps/Envelope/dexelNearestSweep.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include "Sweeps/Envelope/dexelLowerEnvelope-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{

/** The first ray from `first` on that lists a group, or any from `count` on. The list has a word of room after it. */
HWY_INLINE int
FindListed(const std::uint8_t * groups, int group, int first, int count)
{
  for (Word eight = 0; first < count; first += sizeof eight)
  {
    std::memcpy(&eight, groups + first, sizeof eight);
    if (const Word listed = eight >> group & 0x0101010101010101; listed != 0)
    {
      return first + static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(listed) / 8);
    }
  }
  return count;
}

/** A binary search with no branch to mispredict. */
HWY_INLINE const LabelRun *
FindEndingAfter(Ray<LabelRun> ray, int place)
{
  const LabelRun * run = ray.begin();
  for (std::size_t left = ray.size(); left > 0; left /= 2)
  {
    run += (run[left / 2].end <= place) * (left - left / 2);
  }
  return run;
}

/** Each step of that search would otherwise wait for memory, on rays as long as those of noise. */
HWY_INLINE void
PrefetchRay(Ray<LabelRun> ray)
{
  constexpr std::size_t mostRuns = 96;
  for (std::size_t run = 0; run < std::min(ray.size(), mostRuns); run += Line<LabelRun>)
  {
    hwy::Prefetch(&ray[run]);
  }
}

/** Finds keys along the rays, then across rows, then across slices, and only where the plan asks. Elsewhere buffers
 * keep the keys of earlier work, which are out of reach of every voxel that is answered. */
template <typename Key>
class NearestSweep
{
public:
  /** Receives a word, a row, the slices where they have wanted voxels, and a tile with the keys of each slice. All the
   * rows of a band come on one thread. */
  using Sink = std::function<void(int, int, const std::vector<int> &, const Key *)>;

  static void
  Run(const NearestSearch & search, const NearestPlan & plan, const Sink & sink, const Task & task)
  {
    const NearestSweep sweep(search, plan);

    // A low strip stays in cache, but measures the rays in reach of it again.
    const int         reach = std::max(sweep.m_Steps[1].lower, sweep.m_Steps[1].upper);
    const int         strips = std::max(sweep.m_Rows / std::max(64, 8 * reach), 1);
    const int         height = ((sweep.m_Rows - 1) / (strips * BandHeight) + 1) * BandHeight;
    const StripLayout layout{ search.wanted.GetWordsInRow(),
                              sweep.m_Rows,
                              sweep.m_Slices,
                              height,
                              sizeof(Key) * WordBits * (height + RaysAtOnce),
                              sizeof(Key) * (std::max(sweep.m_Rows, sweep.m_Slices) + RaysAtOnce) * Stride };
    SweepStrips(
      layout,
      [&](const Strip & strip, int slice, void * tile)
        HWY_ATTR { sweep.SweepSlice(strip, slice, static_cast<Key *>(tile)); },
      [&](const Strip & strip, VoxelRun rows, void * tile)
        HWY_ATTR { sweep.SweepBand(strip, rows, static_cast<Key *>(tile), sink); },
      task);
  }

private:
  static constexpr std::ptrdiff_t Stride = TileStride<Key>;

  NearestSweep(const NearestSearch & search, const NearestPlan & plan)
    : m_Search(search)
    , m_Plan(plan)
    , m_Rows(search.seeds.GetRows())
    , m_Slices(search.seeds.GetSlices())
    , m_Steps{ StepsAlong(0), StepsAlong(1), StepsAlong(2) }
  {}

  [[nodiscard]] StepCosts<Key>
  StepsAlong(int axis) const
  {
    const Metric & metric = m_Plan.metric;
    return { metric.GetLevels(axis).back(), static_cast<Key>(metric.GetCeiling() << m_Search.rankBits), [&](int steps) {
              return metric.Cost(axis, steps > 0 ? Upper : Lower, steps) << m_Search.rankBits;
            } };
  }

  /** Solves each stretch of rays that lists a group, for the columns of that group. The list starts at the
   * origin of the envelope, which has `rays` candidates. */
  static void
  SolveListed(const std::uint8_t * groups, int count, int rays, const LowerEnvelope<Key> & envelope)
  {
    for (int group = 0; group < GroupsInWord; ++group)
    {
      const auto listed = [&](int i) { return (groups[i] >> group & 1) != 0; };
      for (int first = FindListed(groups, group, 0, count); first < count;
           first = FindListed(groups, group, first, count))
      {
        int last = first;
        do
        {
          last += RaysAtOnce;
        } while (last < count && listed(last));
        last = std::min(last, count);
        for (int x = 0; x < GroupLength; x += static_cast<int>(hn::Lanes(KeyTag<Key>())))
        {
          LowerEnvelope<Key> column = envelope;
          column.keys += group * GroupLength + x;
          column.least += group * GroupLength + x;
          column.Solve(envelope.origin + first, envelope.origin + last, 0, rays - 1);
        }
        first = last;
      }
    }
  }

  void
  SweepSlice(const Strip & strip, int slice, Key * tile) const
  {
    const int                 word = strip.word;
    const int                 rows = strip.rows.end - strip.rows.begin;
    std::vector<std::uint8_t> groups(rows + sizeof(Word));
    for (int row = 0; row < rows; ++row)
    {
      groups[row] = NearestPlan::GroupsOf(m_Plan.inSlices, word, strip.rows.begin + row, slice);
    }
    const int start = word * WordBits;
    const int past = std::min(strip.rows.end + m_Steps[1].lower, m_Rows);
    for (int row = std::max(strip.rows.begin - m_Steps[1].upper, 0); row < past; ++row)
    {
      if (NearestPlan::GroupsOf(m_Plan.onRays, word, row, slice) == 0)
      {
        continue;
      }
      PrefetchRay(m_Search.seeds(std::min(row + 2, past - 1), slice));
      const Ray<LabelRun> ray = m_Search.seeds(row, slice);
      const LabelRun *    run = FindEndingAfter(ray, start);
      const auto          seed = [](const LabelRun & one) { return SeedRun{ one.begin, one.end, one.label }; };
      const SeedRun       left = run != ray.begin() ? seed(run[-1]) : SeedRun{};
      const auto          next = [&] { return run != ray.end() ? seed(*run++) : SeedRun{}; };
      MeasureRay(m_Steps[0], start, left, next, tile + row * Stride);
    }
    SolveListed(
      groups.data(), rows, m_Rows, { m_Steps[1], tile, Stride, strip.At<Key>(slice), WordBits, strip.rows.begin });
  }

  void
  SweepBand(const Strip & strip, const VoxelRun & band, Key * tile, const Sink & sink) const
  {
    // The rows of a band share the plan's cache lines, and its slices their cache sets: so it is read once for all.
    const int                 word = strip.word;
    const int                 top = band.begin;
    const int                 rows = band.end - top;
    const std::size_t         length = m_Slices + sizeof(Word);
    std::vector<std::uint8_t> lists(2 * rows * length);
    for (int slice = 0; slice < m_Slices; ++slice)
    {
      if (const int later = slice + 8; later < m_Slices)
      {
        hwy::Prefetch(m_Plan.wanted.Row(top, later));
        hwy::Prefetch(m_Plan.contested.Row(top, later));
      }
      for (int row = 0; row < rows; ++row)
      {
        lists[2 * row * length + slice] = NearestPlan::GroupsOf(m_Plan.wanted, word, top + row, slice);
        lists[(2 * row + 1) * length + slice] = NearestPlan::GroupsOf(m_Plan.contested, word, top + row, slice);
      }
    }
    std::vector<int> slices;
    for (int row = top; row < top + rows; ++row)
    {
      const std::uint8_t * wanted = &lists[2 * (row - top) * length];
      const std::uint8_t * contested = wanted + length;
      const Key *          keys = strip.At<Key>(0) + static_cast<std::ptrdiff_t>(row - strip.rows.begin) * WordBits;
      const std::ptrdiff_t stride = strip.GetSliceStride<Key>();
      SolveListed(contested, m_Slices, m_Slices, { m_Steps[2], keys, stride, tile, Stride });
      slices.resize(m_Slices);
      std::size_t count = 0;
      for (int slice = 0; slice < m_Slices; ++slice)
      {
        slices[count] = slice;
        count += wanted[slice] != 0;
        for (int x = 0; contested[slice] != 0 && x < WordBits; x += Line<Key>)
        {
          // The next row will ask for much the same.
          hwy::Prefetch(keys + slice * stride + WordBits + x);
        }
        for (Word sole = wanted[slice] & ~contested[slice]; sole != 0; sole &= sole - 1)
        {
          const std::size_t group = hwy::Num0BitsBelowLS1Bit_Nonzero64(sole);
          const Key         rank = m_Plan.rivals.Along(row, slice)[word * GroupsInWord + group].lowest;
          std::fill_n(tile + slice * Stride + group * GroupLength, GroupLength, rank);
        }
      }
      slices.resize(count);
      sink(word, row, slices, tile);
    }
  }

  const NearestSearch &               m_Search;
  const NearestPlan &                 m_Plan;
  const int                           m_Rows;
  const int                           m_Slices;
  const std::array<StepCosts<Key>, 3> m_Steps;
};

/** Calls answer(word, row, slice, wanted, keys) for each word with wanted voxels, with keys of either width. Each lies
 * in another slice, where nothing is in cache, so its pixels, if there are any, are fetched a few words before. */
template <typename TAnswer>
void
SweepNearest(const NearestSearch & search,
             Answer                what,
             const Rows<void> *    pixels,
             const TAnswer &       answer,
             const Task &          task)
{
  const auto sink = [&](int word, int row, const std::vector<int> & slices, const auto * tile) HWY_ATTR {
    constexpr std::size_t ahead = 4;
    const RowLayout       layout = pixels != nullptr ? pixels->Layout(1) : RowLayout{};
    const std::size_t     bytes = std::min(layout.length - word * WordBits, WordBits) * layout.width;
    for (std::size_t i = 0; i < slices.size() + ahead; ++i)
    {
      if (i < slices.size())
      {
        hwy::Prefetch(search.wanted.Row(row, slices[i]) + word);
        for (std::size_t byte = 0; byte < bytes + 64 && pixels != nullptr; byte += 64)
        {
          hwy::Prefetch(static_cast<const char *>((*pixels)(row, slices[i])) + word * WordBits * layout.width +
                        std::min(byte, bytes - 1));
        }
      }
      if (i >= ahead)
      {
        const int slice = slices[i - ahead];
        answer(word,
               row,
               slice,
               search.wanted.Row(row, slice)[word],
               tile + slice * TileStride<std::decay_t<decltype(*tile)>>);
      }
    }
  };
  const NearestPlan plan(search, what, task.Aside());
  if ((2 * plan.metric.GetCeiling() + 1) << search.rankBits <= INT32_MAX)
  {
    NearestSweep<std::int32_t>::Run(search, plan, sink, task);
    return;
  }
  NearestSweep<std::int64_t>::Run(search, plan, sink, task);
}

template <typename Key, typename T>
HWY_INLINE void
ToRanks(const Key * HWY_RESTRICT keys, int rankBits, T * HWY_RESTRICT ranks)
{
  const auto kept = static_cast<Key>((std::int64_t{ 1 } << rankBits) - 1);
  for (int x = 0; x < WordBits; ++x)
  {
    ranks[x] = static_cast<T>(keys[x] & kept);
  }
}

BandedRays
FindNearest(const NearestSearch & search, const Task & task)
{
  const int words = search.wanted.GetWordsInRow();
  const int bands = (search.seeds.GetRows() + BandHeight - 1) / BandHeight;

  std::vector<std::vector<BandedRays::Piece>> pieces(static_cast<std::size_t>(bands) * words);
  const auto answer = [&](int word, int row, int slice, Word wanted, const auto * keys) HWY_ATTR {
    using Key = std::decay_t<decltype(*keys)>;
    const KeyTag<Key> d;
    Key               found[1 + WordBits]{};
    ToRanks(keys, search.rankBits, found + 1);
    Word same = 0;
    for (std::size_t x = 0; x < WordBits; x += hn::Lanes(d))
    {
      same |= MaskToWord(d, hn::Eq(hn::LoadU(d, found + x), hn::LoadU(d, found + x + 1))) << x;
    }
    const Word goesOn = same & wanted & wanted << 1;
    auto &     list = pieces[static_cast<std::size_t>(row / BandHeight) * words + word];
    const auto ray = static_cast<std::size_t>(slice) * BandHeight + row % BandHeight;
    for (Word firsts = wanted & ~goesOn, lasts = wanted & ~(goesOn >> 1); firsts != 0;
         firsts &= firsts - 1, lasts &= lasts - 1)
    {
      const auto first = static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(firsts));
      const auto last = static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(lasts));
      list.emplace_back() = { ray, { word * WordBits + first, word * WordBits + last + 1, found[1 + first] } };
    }
  };
  SweepNearest(search, Answer::Ranks, nullptr, answer, task);
  return { std::move(pieces), words, search.seeds.GetSlices(), task.Aside() };
}

/** Writes the wanted voxels of one word, which has `length` voxels. */
template <typename T, typename Key>
HWY_INLINE void
PaintWord(const Key * keys, int rankBits, const std::vector<Label> & values, Word wanted, int length, T * pixels)
{
  const hn::CappedTag<T, WordBits> d;
  const auto                       n = static_cast<int>(hn::Lanes(d));
  HWY_ALIGN T                      ranks[WordBits];
  ToRanks(keys, rankBits, ranks);
  int x = 0;
  for (; values.empty() && x + n <= length; x += n)
  {
    hn::StoreU(
      hn::IfThenElse(WordToMask(d, wanted >> x), hn::Load(d, ranks + x), hn::LoadU(d, pixels + x)), d, pixels + x);
  }
  for (Word left = x < WordBits ? wanted >> x << x : 0; left != 0; left &= left - 1)
  {
    const std::size_t at = hwy::Num0BitsBelowLS1Bit_Nonzero64(left);
    pixels[at] = values.empty() ? ranks[at] : static_cast<T>(values[keys[at] & ((std::int64_t{ 1 } << rankBits) - 1)]);
  }
}

void
PaintNearest(const NearestSearch &      search,
             const std::vector<Label> & values,
             const Rows<void> &         pixels,
             const Task &               task)
{
  const RowLayout layout = pixels.Layout(1);
  const auto      answer = [&](int word, int row, int slice, Word wanted, const auto * keys) HWY_ATTR {
    const int start = word * WordBits;
    ForWidth(layout.width, [&](auto zero) HWY_ATTR {
      auto * first = static_cast<decltype(zero) *>(pixels(row, slice)) + start;
      PaintWord(keys, search.rankBits, values, wanted, std::min(layout.length - start, WordBits), first);
    });
  };
  SweepNearest(search, Answer::Ranks, &pixels, answer, task);
}

void
VisitKeys(const NearestSearch &                                            search,
          const std::function<void(int, int, int, const std::int64_t *)> & visit,
          const Task &                                                     task)
{
  const auto answer = [&](int word, int row, int slice, Word, const auto * keys) HWY_ATTR {
    std::array<std::int64_t, WordBits> wide;
    std::copy_n(keys, WordBits, wide.begin());
    visit(word, row, slice, wide.data());
  };
  SweepNearest(search, Answer::Keys, nullptr, answer, task);
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
HWY_EXPORT(FindNearest);
HWY_EXPORT(PaintNearest);
HWY_EXPORT(VisitKeys);

BandedRays
FindNearest(const NearestSearch & search, const Task & task)
{
  return HWY_DYNAMIC_DISPATCH(FindNearest)(search, task);
}

void
PaintNearest(const NearestSearch &      search,
             const std::vector<Label> & values,
             const Rows<void> &         pixels,
             const Task &               task)
{
  HWY_DYNAMIC_DISPATCH(PaintNearest)(search, values, pixels, task);
}

void
VisitKeys(const NearestSearch &                                            search,
          const std::function<void(int, int, int, const std::int64_t *)> & visit,
          const Task &                                                     task)
{
  HWY_DYNAMIC_DISPATCH(VisitKeys)(search, visit, task);
}
} // namespace dexel::detail
#endif
