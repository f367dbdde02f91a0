#include "Sweeps/Envelope/dexelNearestSweep.h"

#include "Sweeps/Envelope/dexelNearestPlan.h"
#include "Sweeps/Envelope/dexelStrips.h"

#include <hwy/cache_control.h>

#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Sweeps/Envelope/dexelNearestSweep.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include "Sweeps/Envelope/dexelLowerEnvelope-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{

/** Finds keys along the rays, then across rows, then across slices, and only where the plan asks. Elsewhere buffers
 * keep the keys of earlier work, which are out of reach of every voxel that is answered. */
template <typename Key>
class NearestSweep
{
public:
  /** Receives (word, row, slice, keys) for each word that has wanted voxels, on one thread for a word and a band. */
  using Sink = std::function<void(int, int, int, const Key *)>;

  static void
  Run(const NearestSearch & search, const NearestPlan & plan, const Sink & sink, const Task & task)
  {
    NearestSweep sweep(search, plan, task);
    sweep.m_Strips.Sweep(
      task,
      [&](int word, int slice, void * scratch) HWY_ATTR { sweep.SweepSlice(word, slice, static_cast<Key *>(scratch)); },
      [&](int word, int band, void * scratch) HWY_ATTR {
        for (int row = band * Strips::BandHeight; row < std::min((band + 1) * Strips::BandHeight, sweep.m_Rows); ++row)
        {
          sweep.SweepRow(word, row, static_cast<Key *>(scratch), sink);
        }
      });
  }

private:
  static constexpr std::ptrdiff_t Stride = TileStride<Key>;

  NearestSweep(const NearestSearch & search, const NearestPlan & plan, const Task & task)
    : m_Search(search)
    , m_Plan(plan)
    , m_Rows(search.seeds.GetRows())
    , m_Slices(search.seeds.GetSlices())
    , m_TileSize((std::max(m_Rows, m_Slices) + RaysAtOnce) * Stride)
    , m_Steps{ StepsAlong(0), StepsAlong(1), StepsAlong(2) }
    , m_Strips(search.wanted.GetWordsInRow(),
               m_Rows,
               m_Slices,
               sizeof(Key) * WordBits * (m_Rows + RaysAtOnce),
               sizeof(Key) * m_TileSize + std::max(m_Rows, m_Slices),
               task)
  {}

  [[nodiscard]] StepCosts<Key>
  StepsAlong(int axis) const
  {
    const Metric & metric = m_Plan.metric;
    return { metric.GetLevels(axis).back(), static_cast<Key>(metric.GetCeiling() << m_Search.rankBits), [&](int steps) {
              return metric.Cost(axis, steps > 0 ? Upper : Lower, steps) << m_Search.rankBits;
            } };
  }

  /** Lists groupsAt(i) for each of `count` rays, behind the tile; null if there are none at all. */
  template <typename TGroups>
  const std::uint8_t *
  ListGroups(Key * tile, int count, const TGroups & groupsAt) const
  {
    auto *       groups = reinterpret_cast<std::uint8_t *>(tile + m_TileSize);
    unsigned int any = 0;
    for (int i = 0; i < count; ++i)
    {
      any |= groups[i] = static_cast<std::uint8_t>(groupsAt(i));
    }
    return any != 0 ? groups : nullptr;
  }

  /** Solves each stretch of rays that lists a group, for the columns of that group. */
  static void
  SolveListed(const std::uint8_t * groups, int count, const LowerEnvelope<Key> & envelope)
  {
    for (int group = 0; group < GroupsInWord; ++group)
    {
      const auto listed = [&](int i) { return (groups[i] >> group & 1) != 0; };
      for (int first = 0; first < count; ++first)
      {
        if (!listed(first))
        {
          continue;
        }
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
          column.Solve(first, last, 0, count - 1);
        }
        first = last;
      }
    }
  }

  void
  SweepSlice(int word, int slice, Key * tile) const
  {
    const std::uint8_t * groups =
      ListGroups(tile, m_Rows, [&](int row) { return NearestPlan::GroupsOf(m_Plan.inSlices, word, row, slice); });
    if (groups == nullptr)
    {
      return;
    }
    const int start = word * WordBits;
    for (int row = 0; row < m_Rows; ++row)
    {
      if (NearestPlan::GroupsOf(m_Plan.onRays, word, row, slice) == 0)
      {
        continue;
      }
      const Ray<LabelRun> ray = m_Search.seeds(row, slice);
      const LabelRun * run = std::partition_point(ray.begin(), ray.end(), [&](auto & one) { return one.end <= start; });
      const auto       seed = [](const LabelRun & one) { return SeedRun{ one.begin, one.end, one.label }; };
      const SeedRun    left = run != ray.begin() ? seed(run[-1]) : SeedRun{};
      const auto       next = [&] { return run != ray.end() ? seed(*run++) : SeedRun{}; };
      MeasureRay(m_Steps[0], start, left, next, tile + row * Stride);
    }
    SolveListed(groups, m_Rows, { m_Steps[1], tile, Stride, m_Strips.Between<Key>(word, slice), WordBits });
  }

  void
  SweepRow(int word, int row, Key * tile, const Sink & sink) const
  {
    const Key *          keys = m_Strips.Between<Key>(word, 0) + static_cast<std::ptrdiff_t>(row) * WordBits;
    const std::uint8_t * groups =
      ListGroups(tile, m_Slices, [&](int slice) { return NearestPlan::GroupsOf(m_Plan.contested, word, row, slice); });
    if (groups != nullptr)
    {
      SolveListed(groups, m_Slices, { m_Steps[2], keys, m_Strips.GetSliceStride<Key>(), tile, Stride });
    }
    for (int slice = 0; slice < m_Slices; ++slice)
    {
      const unsigned int wanted = NearestPlan::GroupsOf(m_Plan.wanted, word, row, slice);
      if (wanted == 0)
      {
        continue;
      }
      const Rivals::Ranks * ranks = m_Plan.rivals.Along(row, slice) + word * GroupsInWord;
      for (Word sole = wanted & ~(groups != nullptr ? groups[slice] : 0U); sole != 0; sole &= sole - 1)
      {
        const std::size_t group = hwy::Num0BitsBelowLS1Bit_Nonzero64(sole);
        std::fill_n(tile + slice * Stride + group * GroupLength, GroupLength, ranks[group].lowest);
      }
      sink(word, row, slice, tile + slice * Stride);
    }
  }

  const NearestSearch &               m_Search;
  const NearestPlan &                 m_Plan;
  const int                           m_Rows;
  const int                           m_Slices;
  const std::ptrdiff_t                m_TileSize;
  const std::array<StepCosts<Key>, 3> m_Steps;
  Strips                              m_Strips;
};

/** sink(word, row, slice, keys) takes keys of either width. */
template <typename TSink>
void
SweepNearest(const NearestSearch & search, Answer answer, const TSink & sink, const Task & task)
{
  const NearestPlan plan(search, answer, task.Aside());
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
  const int bands = (search.seeds.GetRows() + Strips::BandHeight - 1) / Strips::BandHeight;

  std::vector<std::vector<BandedRays::Piece>> pieces(static_cast<std::size_t>(bands) * words);
  const auto                                  sink = [&](int word, int row, int slice, const auto * keys) HWY_ATTR {
    using Key = std::decay_t<decltype(*keys)>;
    const KeyTag<Key> d;
    Key               found[1 + WordBits]{};
    ToRanks(keys, search.rankBits, found + 1);
    Word same = 0;
    for (std::size_t x = 0; x < WordBits; x += hn::Lanes(d))
    {
      same |= MaskToWord(d, hn::Eq(hn::LoadU(d, found + x), hn::LoadU(d, found + x + 1))) << x;
    }
    const Word wanted = search.wanted.Row(row, slice)[word];
    const Word goesOn = same & wanted & wanted << 1;
    auto &     list = pieces[static_cast<std::size_t>(row / Strips::BandHeight) * words + word];
    const auto ray = static_cast<std::size_t>(slice) * Strips::BandHeight + row % Strips::BandHeight;
    for (Word firsts = wanted & ~goesOn, lasts = wanted & ~(goesOn >> 1); firsts != 0;
         firsts &= firsts - 1, lasts &= lasts - 1)
    {
      const auto first = static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(firsts));
      const auto last = static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(lasts));
      list.emplace_back() = { ray, { word * WordBits + first, word * WordBits + last + 1, found[1 + first] } };
    }
  };
  SweepNearest(search, Answer::Ranks, sink, task);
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
  const auto      sink = [&](int word, int row, int slice, const auto * keys) HWY_ATTR {
    const int  start = word * WordBits;
    const Word wanted = search.wanted.Row(row, slice)[word];
    ForWidth(layout.width, [&](auto zero) HWY_ATTR {
      auto * first = static_cast<decltype(zero) *>(pixels(row, slice)) + start;
      PaintWord(keys, search.rankBits, values, wanted, std::min(layout.length - start, WordBits), first);
    });
  };
  SweepNearest(search, Answer::Ranks, sink, task);
}

void
VisitKeys(const NearestSearch &                                            search,
          const std::function<void(int, int, int, const std::int64_t *)> & visit,
          const Task &                                                     task)
{
  const auto sink = [&](int word, int row, int slice, const auto * keys) HWY_ATTR {
    std::array<std::int64_t, WordBits> wide;
    std::copy_n(keys, WordBits, wide.begin());
    visit(word, row, slice, wide.data());
  };
  SweepNearest(search, Answer::Keys, sink, task);
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
HWY_EXPORT(FindNearest);
HWY_EXPORT(PaintNearest);
HWY_EXPORT(VisitKeys);

BandedRays::BandedRays(std::vector<std::vector<Piece>> pieces, int words, int slices, const Task & task)
  : m_Bands(pieces.size() / words)
{
  task.For(m_Bands.size(), [&](std::size_t band) {
    // A counting sort, in which each offset moves from the start of its ray to the start of the next.
    auto & [offsets, runs] = m_Bands[band];
    offsets.resize(static_cast<std::size_t>(slices) * Strips::BandHeight + 2);
    for (int word = 0; word < words; ++word)
    {
      for (const Piece & piece : pieces[band * words + word])
      {
        ++offsets[piece.ray + 2];
      }
    }
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    runs.resize(offsets.back());
    for (int word = 0; word < words; ++word)
    {
      for (const Piece & piece : std::exchange(pieces[band * words + word], {}))
      {
        runs[offsets[piece.ray + 1]++] = piece.run;
      }
    }
  });
}

Ray<LabelRun>
BandedRays::operator()(int row, int slice) const
{
  const auto & [offsets, runs] = m_Bands[row / Strips::BandHeight];
  const std::size_t ray = static_cast<std::size_t>(slice) * Strips::BandHeight + row % Strips::BandHeight;
  return { runs.data() + offsets[ray], runs.data() + offsets[ray + 1] };
}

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
