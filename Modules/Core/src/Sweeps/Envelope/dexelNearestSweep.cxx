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
  /** Receives a word, a row, their wanted voxels in each slice, and a tile with the keys of each slice. All the rows of
   * a band come on one thread. */
  using Sink = std::function<void(int, int, const Word *, const Key *)>;

  /** `pixels` are those that the sink will write, if any. */
  static void
  Run(const NearestSearch & search,
      const NearestPlan &   plan,
      const Rows<void> *    pixels,
      const Sink &          sink,
      const Task &          task)
  {
    const NearestSweep sweep(search, plan, pixels);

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

  NearestSweep(const NearestSearch & search, const NearestPlan & plan, const Rows<void> * pixels)
    : m_Search(search)
    , m_Plan(plan)
    , m_Pixels(pixels)
    , m_Rows(static_cast<int>(search.wanted.GetSize()[1]))
    , m_Slices(static_cast<int>(search.wanted.GetSize()[2]))
    , m_Steps{ StepsAlong(0), StepsAlong(1), StepsAlong(2) }
  {}

  [[nodiscard]] StepCosts<Key>
  StepsAlong(int axis) const
  {
    const Metric & metric = m_Search.metric;
    return { metric.GetLevels(axis).back(), static_cast<Key>(metric.GetCeiling() << m_Search.rankBits), [&](int steps) {
              return metric.Cost(axis, steps > 0 ? Upper : Lower, steps) << m_Search.rankBits;
            } };
  }

  /** Solves each stretch of rays that lists a group, for the columns of that group. The list starts at the origin of
   * the envelope. upcoming(x) is what to fetch meanwhile for the column that starts at x. */
  template <typename TUpcoming>
  static void
  SolveListed(const std::uint8_t *       groups,
              int                        count,
              const VoxelRun &           candidates,
              const LowerEnvelope<Key> & envelope,
              const TUpcoming &          upcoming)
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
        for (int x = group * GroupLength; x < (group + 1) * GroupLength;
             x += static_cast<int>(hn::Lanes(KeyTag<Key>())))
        {
          LowerEnvelope<Key> column = envelope;
          column.keys += x;
          column.least += x;
          column.upcoming = x % Line<Key> == 0 ? upcoming(x) : envelope.upcoming;
          column.Solve(envelope.origin + first, envelope.origin + last, candidates.begin, candidates.end - 1);
        }
        first = last;
      }
    }
  }

  /** As MeasureBits. */
  HWY_INLINE bool
  MeasureRuns(int start, int row, int slice, Key * keys) const
  {
    const LabelRays & seeds = *m_Search.seeds.runs;
    PrefetchRay(seeds(std::min(row + 2, m_Rows - 1), slice));
    const Ray<LabelRun> ray = seeds(row, slice);
    if (ray.empty() || ray[0].begin >= start + WordBits + m_Steps[0].lower ||
        ray[ray.size() - 1].end + m_Steps[0].upper <= start)
    {
      return false;
    }
    const LabelRun * run = FindEndingAfter(ray, start);
    const auto       seed = [](const LabelRun & one) { return SeedRun{ one.begin, one.end, one.label }; };
    const SeedRun    left = run != ray.begin() ? seed(run[-1]) : SeedRun{};
    MeasureRay(
      m_Steps[0], start, left, [&] { return run != ray.end() ? seed(*run++) : SeedRun{}; }, keys);
    return true;
  }

  /** Each voxel is a run of its own. */
  template <typename T>
  HWY_INLINE void
  MeasurePixels(int start, const Word * ray, const T * ranks, Key * keys) const
  {
    const int  past = std::min(start + WordBits + m_Steps[0].lower, static_cast<int>(m_Search.wanted.GetSize()[0]));
    const int  before = FindLastEnd(ray, std::max(start - m_Steps[0].upper, 0), start) - 1;
    const int  after = FindNext(ray, start + WordBits, past, 0);
    const auto seed = [&](int at) { return SeedRun{ at, at + 1, static_cast<std::int64_t>(ranks[at]) }; };
    Word       left = ray[start / WordBits];
    const auto next = [&]() HWY_ATTR {
      if (left == 0)
      {
        return after < past ? seed(after) : SeedRun{};
      }
      return seed(start + static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(std::exchange(left, left & (left - 1)))));
    };
    MeasureRay(m_Steps[0], start, before >= 0 ? seed(before) : SeedRun{}, next, keys);
  }

  HWY_INLINE bool
  Measure(int start, int row, int slice, Key * keys) const
  {
    const Seeds & seeds = m_Search.seeds;
    if (seeds.runs != nullptr)
    {
      return MeasureRuns(start, row, slice, keys);
    }
    const Word * ray = seeds.mask->Row(row, slice);
    if (seeds.ranks == nullptr)
    {
      return MeasureBits(m_Steps[0], start, ray, static_cast<int>(seeds.mask->GetSize()[0]), keys);
    }
    ForWidth(seeds.ranks->Layout(1).width, [&](auto zero) HWY_ATTR {
      using T = decltype(zero);
      const T * later = static_cast<const T *>((*seeds.ranks)(std::min(row + 2, m_Rows - 1), slice));
      hwy::Prefetch(later + start);
      hwy::Prefetch(later + std::min(start + WordBits, seeds.ranks->Layout(1).length - 1));
      this->MeasurePixels(start, ray, static_cast<const T *>((*seeds.ranks)(row, slice)), keys);
    });
    return true;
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
    // The rows from the first that has a seed in reach to the last.
    VoxelRun  live{ 0, 0 };
    const int past = std::min(strip.rows.end + m_Steps[1].lower, m_Rows);
    for (int row = std::max(strip.rows.begin - m_Steps[1].upper, 0); row < past; ++row)
    {
      if (NearestPlan::GroupsOf(m_Plan.onRays, word, row, slice) == 0)
      {
        continue;
      }
      if (Measure(word * WordBits, row, slice, tile + row * Stride))
      {
        live = { live.end > 0 ? live.begin : row, row + 1 };
      }
      else if (live.end > 0)
      {
        std::fill_n(tile + row * Stride, WordBits, m_Steps[0].beyond);
      }
    }
    const Key * next = strip.At<Key>(std::min(slice + 1, m_Slices - 1));
    SolveListed(groups.data(),
                rows,
                live,
                { m_Steps[1], tile, Stride, strip.At<Key>(slice), WordBits, strip.rows.begin },
                [&](int x) {
                  return std::array{ Upcoming{ next + x, WordBits * sizeof(Key) }, Upcoming{} };
                });
  }

  /** The pixels of one place along the rays and across rows, in each slice. */
  [[nodiscard]] Upcoming
  PixelsAt(int x, int row) const
  {
    if (m_Pixels == nullptr || m_Slices == 1)
    {
      return {};
    }
    const RowLayout layout = m_Pixels->Layout(1);
    const auto      at = [&](int slice) { return static_cast<const char *>((*m_Pixels)(row, slice)); };
    return { at(0) + std::min(x, layout.length - 1) * layout.width, at(1) - at(0) };
  }

  void
  SweepBand(const Strip & strip, const VoxelRun & band, Key * tile, const Sink & sink) const
  {
    // The rows of a band share the masks' cache lines, and its slices their cache sets: so they are read once for all.
    const int                 word = strip.word;
    const int                 top = band.begin;
    const int                 rows = band.end - top;
    const std::size_t         length = m_Slices + sizeof(Word);
    std::vector<std::uint8_t> lists(rows * length);
    std::vector<Word>         words(rows * length);
    for (int slice = 0; slice < m_Slices; ++slice)
    {
      const int later = std::min(slice + 4, m_Slices - 1);
      hwy::Prefetch(m_Plan.contested.Row(top, later));
      for (int row = 0; row < rows; ++row)
      {
        hwy::Prefetch(m_Search.wanted.Row(top + row, later) + word);
        words[row * length + slice] = m_Search.wanted.Row(top + row, slice)[word];
        lists[row * length + slice] = NearestPlan::GroupsOf(m_Plan.contested, word, top + row, slice);
      }
    }
    for (int row = top; row < top + rows; ++row)
    {
      const Word *         wanted = &words[(row - top) * length];
      const std::uint8_t * contested = &lists[(row - top) * length];
      const Key *          keys = strip.At<Key>(0) + static_cast<std::ptrdiff_t>(row - strip.rows.begin) * WordBits;
      SolveListed(contested,
                  m_Slices,
                  { 0, m_Slices },
                  { m_Steps[2], keys, strip.GetSliceStride<Key>(), tile, Stride },
                  [&](int x) {
                    // The next row will ask for much the same keys.
                    return std::array{ Upcoming{ keys + WordBits + x, strip.sliceBytes },
                                       PixelsAt(word * WordBits + x + GroupLength - 1, row) };
                  });
      for (int slice = 0; slice < m_Slices; ++slice)
      {
        for (Word sole = NearestPlan::GroupsHeld(wanted[slice]) & ~Word{ contested[slice] }; sole != 0;
             sole &= sole - 1)
        {
          const std::size_t group = hwy::Num0BitsBelowLS1Bit_Nonzero64(sole);
          const Key         rank = m_Search.rivals->Along(row, slice)[word * GroupsInWord + group].lowest;
          std::fill_n(tile + slice * Stride + group * GroupLength, GroupLength, rank);
        }
      }
      sink(word, row, wanted, tile);
    }
  }

  const NearestSearch &               m_Search;
  const NearestPlan &                 m_Plan;
  const Rows<void> *                  m_Pixels;
  const int                           m_Rows;
  const int                           m_Slices;
  const std::array<StepCosts<Key>, 3> m_Steps;
};

/** Calls answer(word, row, slice, wanted, keys) for each word with wanted voxels, with keys of either width. Each lies
 * in another slice, so its pixels, if there are any, are fetched a few slices before. */
template <typename TAnswer>
void
SweepNearest(const NearestSearch & search, const Rows<void> * pixels, const TAnswer & answer, const Task & task)
{
  const auto sink = [&](int word, int row, const Word * wanted, const auto * tile) HWY_ATTR {
    using Key = std::decay_t<decltype(*tile)>;
    const KeyTag<Key> d;
    const auto        beyond = hn::Set(d, static_cast<Key>(search.metric.GetCeiling() << search.rankBits));
    constexpr int     ahead = 6;
    const auto        slices = static_cast<int>(search.wanted.GetSize()[2]);
    const RowLayout   layout = pixels != nullptr ? pixels->Layout(1) : RowLayout{};
    const std::size_t bytes = std::min(layout.length - word * WordBits, WordBits) * layout.width;
    for (int slice = -ahead; slice < slices; ++slice)
    {
      if (pixels != nullptr && slice + ahead < slices && wanted[slice + ahead] != 0)
      {
        const char * first = static_cast<const char *>((*pixels)(row, slice + ahead)) + word * WordBits * layout.width;
        for (std::size_t byte = 0; byte < bytes + 64; byte += 64)
        {
          hwy::Prefetch(first + std::min(byte, bytes - 1));
        }
      }
      if (slice >= 0 && wanted[slice] != 0)
      {
        const Key * keys = tile + slice * TileStride<Key>;
        Word        reached = 0;
        for (std::size_t x = 0; x < WordBits; x += hn::Lanes(d))
        {
          reached |= MaskToWord(d, hn::Lt(hn::Load(d, keys + x), beyond)) << x;
        }
        answer(word, row, slice, wanted[slice] & reached, keys);
      }
    }
  };
  const NearestPlan plan(search, task.Aside());
  if ((2 * search.metric.GetCeiling() + 1) << search.rankBits <= INT32_MAX)
  {
    NearestSweep<std::int32_t>::Run(search, plan, pixels, sink, task);
    return;
  }
  NearestSweep<std::int64_t>::Run(search, plan, pixels, sink, task);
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
  const int bands = static_cast<int>(search.wanted.GetSize()[1] + BandHeight - 1) / BandHeight;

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
  SweepNearest(search, nullptr, answer, task);
  return { std::move(pieces), words, static_cast<int>(search.wanted.GetSize()[2]), task.Aside() };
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
  ForWidth(layout.width, [&](auto zero) HWY_ATTR {
    using T = decltype(zero);
    const auto answer = [&](int word, int row, int slice, Word wanted, const auto * keys) HWY_ATTR {
      const int start = word * WordBits;
      T *       first = static_cast<T *>(pixels(row, slice)) + start;
      PaintWord(keys, search.rankBits, values, wanted, std::min(layout.length - start, WordBits), first);
    };
    SweepNearest(search, &pixels, answer, task);
  });
}

void
VisitKeys(const NearestSearch &                                                  search,
          const std::function<void(int, int, int, Word, const std::int64_t *)> & visit,
          const Task &                                                           task)
{
  const auto answer = [&](int word, int row, int slice, Word wanted, const auto * keys) HWY_ATTR {
    std::array<std::int64_t, WordBits> wide;
    std::copy_n(keys, WordBits, wide.begin());
    visit(word, row, slice, wanted, wide.data());
  };
  SweepNearest(search, nullptr, answer, task);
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
VisitKeys(const NearestSearch &                                                  search,
          const std::function<void(int, int, int, Word, const std::int64_t *)> & visit,
          const Task &                                                           task)
{
  HWY_DYNAMIC_DISPATCH(VisitKeys)(search, visit, task);
}
} // namespace dexel::detail
#endif
