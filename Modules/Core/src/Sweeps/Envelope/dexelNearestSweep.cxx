// The search for nearest labels. It works on strips that are one word wide (see dexelStrips.h). Keys are measured along
// the rays, and then their lower envelope is taken across rows and across slices (see dexelLowerEnvelope-inl.h). Each
// pass covers only the groups of voxels that the plan lists.
//
// Highway compiles this file once for each instruction set, and the functions at its end pick the best one at run time.
#include "Sweeps/Envelope/dexelNearestSweep.h"

#include "Support/dexelIntegerMath.h"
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

/** Returns the first ray from `first` on that lists a group, or some index from `count` on if none does. `groups` has
 * one byte for each ray, with one bit for each group. It is read eight bytes at a time, so it needs that much room
 * after it. */
HWY_INLINE int
FindListed(const std::uint8_t * groups, int group, int first, int count)
{
  for (Word eight = 0; first < count; first += sizeof eight)
  {
    std::memcpy(&eight, groups + first, sizeof eight);
    constexpr Word lowBitOfEachByte = 0x0101010101010101;
    const Word     listed = (eight >> group) & lowBitOfEachByte;
    if (listed != 0)
    {
      return first + LowestSetBit(listed) / 8;
    }
  }
  return count;
}

/** Returns the first run that ends after `place`, by a binary search that has no branch to mispredict. */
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

/** Prefetches the start of a ray. On rays as long as those of noise, each step of a binary search would otherwise wait
 * for memory. */
HWY_INLINE void
PrefetchRay(Ray<LabelRun> ray)
{
  constexpr std::size_t mostRuns = 96;
  for (std::size_t run = 0; run < std::min(ray.size(), mostRuns); run += Line<LabelRun>)
  {
    hwy::Prefetch(&ray[run]);
  }
}

/** One search, with keys of type Key. Where the plan lists nothing, the buffers keep the keys of earlier work. That is
 * harmless, because those places are out of reach of every voxel that is answered. */
template <typename Key>
class NearestSweep
{
public:
  /** Receives the answers for one word of one row, as sink(word, row, wanted, tile). `wanted` has the wanted voxels of
   * each slice, and `tile` has their keys. All the rows of a band arrive on one thread. */
  using Sink = std::function<void(int, int, const Word *, const Key *)>;

  /** Runs the search. `pixels` are those that the sink will write, so that they can be prefetched, or else null. */
  static void
  Run(const NearestSearch & search,
      const NearestPlan &   plan,
      const Rows<void> *    pixels,
      const Sink &          sink,
      const Task &          task)
  {
    const NearestSweep sweep(search, plan, pixels);

    // A low strip stays in the cache, but each strip measures the rays in reach of it again. So a strip is several
    // times
    // as high as the reach.
    constexpr int     fewestRows = 64;
    constexpr int     reachesInStrip = 8;
    const int         reach = std::max(sweep.m_Steps[1].lower, sweep.m_Steps[1].upper);
    const int         strips = std::max(sweep.m_Rows / std::max(fewestRows, reachesInStrip * reach), 1);
    const int         height = DivideUp(sweep.m_Rows, strips * BandHeight) * BandHeight;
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

  /** Returns what each number of steps along an axis adds to a key. */
  [[nodiscard]] StepCosts<Key>
  StepsAlong(int axis) const
  {
    const Metric & metric = m_Search.metric;
    return { metric.GetLevels(axis).back(), static_cast<Key>(metric.GetCeiling() << m_Search.rankBits), [&](int steps) {
              return metric.Cost(axis, steps > 0 ? Upper : Lower, steps) << m_Search.rankBits;
            } };
  }

  /** Solves an envelope for the groups that are listed.
   * \param groups One byte for each of `count` places from the envelope's origin on, with one bit for each group.
   * \param candidates The rays that may hold the nearest seed.
   * \param upcoming A function of x that returns what to prefetch while the column at x is solved. */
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

  /** Does MeasureRay for a ray of the seeds' runs. If no seed is in reach, it writes nothing and returns false. */
  HWY_INLINE bool
  MeasureRuns(int start, int row, int slice, Key * keys) const
  {
    const LabelRays & seeds = *m_Search.seeds.runs;
    constexpr int     rowsAhead = 2;
    PrefetchRay(seeds(std::min(row + rowsAhead, m_Rows - 1), slice));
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

  /** Does the same for either kind of seeds. */
  HWY_INLINE bool
  Measure(int start, int row, int slice, Key * keys) const
  {
    const Seeds & seeds = m_Search.seeds;
    if (seeds.runs != nullptr)
    {
      return MeasureRuns(start, row, slice, keys);
    }
    return MeasureBits(
      m_Steps[0], start, seeds.mask->Row(row, slice), static_cast<int>(seeds.mask->GetSize()[0]), keys);
  }

  /** Measures one slice of a strip along the rays, into `tile`, and then across rows, into the strip. */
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

    // `live` runs from the first row that has a seed in reach to the last.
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
        if (live.end == 0)
        {
          live.begin = row;
        }
        live.end = row + 1;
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

  /** Returns the output pixels at one position and row in each slice, for prefetching. */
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

  /** Measures a band of a strip across slices, and passes each of its rows to the sink. */
  void
  SweepBand(const Strip & strip, const VoxelRun & band, Key * tile, const Sink & sink) const
  {
    // The plan and the wanted voxels are copied for the whole band first. Its rows share cache lines in those masks,
    // whereas its slices compete for cache sets, so reading them row by row would miss the cache each time.
    const int                 word = strip.word;
    const int                 top = band.begin;
    const int                 rows = band.end - top;
    const std::size_t         length = m_Slices + sizeof(Word);
    std::vector<std::uint8_t> lists(rows * length);
    std::vector<Word>         words(rows * length);
    for (int slice = 0; slice < m_Slices; ++slice)
    {
      constexpr int slicesAhead = 4;
      const int     later = std::min(slice + slicesAhead, m_Slices - 1);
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
        // A wanted group that is not contested has a single label in reach, whose rank serves as its key.
        for (Word uncontested = NearestPlan::GroupsHeld(wanted[slice]) & ~Word{ contested[slice] }; uncontested != 0;
             uncontested &= uncontested - 1)
        {
          const std::size_t group = LowestSetBit(uncontested);
          const Key         rank = m_Search.ranksInReach->Along(row, slice)[word * GroupsInWord + group].lowest;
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

/** Runs a search with 32-bit keys if they fit, and otherwise with 64-bit keys. Calls answer(word, row, slice, wanted,
 * keys) for each word that has wanted voxels. Consecutive words lie in different slices, so `pixels`, unless it is
 * null, is prefetched a few slices ahead. */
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
        for (std::size_t byte = 0; byte < bytes + CacheLineBytes; byte += CacheLineBytes)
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

/** Writes the ranks of a word's keys. */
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
  const int bands = DivideUp(static_cast<int>(search.wanted.GetSize()[1]), BandHeight);

  std::vector<std::vector<BandedRays::Piece>> pieces(static_cast<std::size_t>(bands) * words);
  const auto answer = [&](int word, int row, int slice, Word wanted, const auto * keys) HWY_ATTR {
    using Key = std::decay_t<decltype(*keys)>;
    const KeyTag<Key> d;
    Key               found[1 + WordBits]{};
    ToRanks(keys, search.rankBits, found + 1);

    // A wanted voxel continues a run if the voxel before it is wanted too, and has the same rank.
    Word same = 0;
    for (std::size_t x = 0; x < WordBits; x += hn::Lanes(d))
    {
      same |= MaskToWord(d, hn::Eq(hn::LoadU(d, found + x), hn::LoadU(d, found + x + 1))) << x;
    }
    const Word continues = same & wanted & wanted << 1;
    auto &     list = pieces[static_cast<std::size_t>(row / BandHeight) * words + word];
    const auto ray = static_cast<std::size_t>(slice) * BandHeight + row % BandHeight;
    for (Word firsts = wanted & ~continues, lasts = wanted & ~(continues >> 1); firsts != 0;
         firsts &= firsts - 1, lasts &= lasts - 1)
    {
      const auto first = LowestSetBit(firsts);
      const auto last = LowestSetBit(lasts);
      list.emplace_back() = { ray, { word * WordBits + first, word * WordBits + last + 1, found[1 + first] } };
    }
  };
  SweepNearest(search, nullptr, answer, task);
  return { std::move(pieces), words, static_cast<int>(search.wanted.GetSize()[2]), task.Aside() };
}

/** Writes the labels of the wanted voxels of one word, which has `length` voxels. */
template <typename T, typename Key>
HWY_INLINE void
PaintWord(const Key * keys, int rankBits, const std::vector<Label> & values, Word wanted, int length, T * pixels)
{
  const hn::CappedTag<T, WordBits> d;
  const auto                       n = static_cast<int>(hn::Lanes(d));
  HWY_ALIGN T                      ranks[WordBits];
  ToRanks(keys, rankBits, ranks);

  // Ranks that serve as labels are written a vector at a time. The rest are written one by one.
  int x = 0;
  for (; values.empty() && x + n <= length; x += n)
  {
    hn::StoreU(
      hn::IfThenElse(WordToMask(d, wanted >> x), hn::Load(d, ranks + x), hn::LoadU(d, pixels + x)), d, pixels + x);
  }
  for (Word left = x < WordBits ? wanted >> x << x : 0; left != 0; left &= left - 1)
  {
    const std::size_t at = LowestSetBit(left);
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
