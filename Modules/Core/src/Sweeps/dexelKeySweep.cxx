#include "Sweeps/dexelKeySweep.h"

#include "Support/dexelMemory.h"

#include <hwy/aligned_allocator.h>
#include <tbb/enumerable_thread_specific.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Sweeps/dexelKeySweep.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include "Support/dexelLanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{

/** Finds the keys of one band of rows at a time, axis by axis. */
template <typename Key>
class BandSweep
{
public:
  BandSweep(const KeySearch & search, int height)
    : m_Search(search)
    , m_Size(search.wanted.GetSize())
    , m_Height(height)
    , m_Far(static_cast<Key>(search.metric.GetCeiling() << search.rankBits))
    , m_Stride(search.wanted.GetWordsInRow() * WordBits + Line)
    , m_RowReach(search.metric.GetLevels(1).back())
    , m_SliceReach(search.metric.GetLevels(2).back())
    , m_Sources(m_RowReach.upper + height + m_RowReach.lower)
    , m_Ring(static_cast<int>(std::min<std::int64_t>(m_Size[2], m_SliceReach.upper + Batch + m_SliceReach.lower)))
  {
    const std::size_t lines = 1 + m_Sources + static_cast<std::size_t>(m_Ring) * (height + 1);
    m_Keys = hwy::AllocateAligned<Key>(lines * m_Stride);
    if (!m_Keys)
    {
      throw std::bad_alloc();
    }
    AdviseHugePages(m_Keys.get(), lines * m_Stride * sizeof(Key));
    std::fill_n(m_Keys.get(), lines * m_Stride, m_Far);

    for (int axis = 1; axis < 3; ++axis)
    {
      for (const Level & level : search.metric.GetLevels(axis))
      {
        m_Steps[axis - 1].push_back({ level.lower, level.upper, Shifted(search.metric.Cost(axis, level)) });
      }
    }
    const Level & reach = search.metric.GetLevels(0).back();
    m_After.assign(m_Stride + 1, m_Far);
    m_Before.assign(2 * m_Stride, m_Far);
    for (int steps = 0; steps <= std::min(reach.upper, m_Stride); ++steps)
    {
      m_After[steps] = Shifted(search.metric.Cost(0, Upper, steps));
    }
    for (int steps = 0; steps <= std::min(reach.lower, m_Stride); ++steps)
    {
      m_Before[m_Stride - steps] = Shifted(search.metric.Cost(0, Lower, steps));
    }
  }

  LabelRays
  Run(int firstRow)
  {
    const auto slices = static_cast<int>(m_Size[2]);
    const auto rows = static_cast<int>(std::min<std::int64_t>(m_Height, m_Size[1] - firstRow));
    LabelRays  found(rows, slices);

    std::vector<std::vector<LabelRun>> batch(Batch * rows);
    for (int first = 0, measured = 0; first < slices; first += Batch)
    {
      const int last = std::min(first + Batch, slices);
      for (; measured < std::min(last + m_SliceReach.lower, slices); ++measured)
      {
        MeasureSlice(firstRow, rows, measured);
      }
      // A row goes through the whole batch while the slices around it are in cache.
      for (int row = 0; row < rows; ++row)
      {
        m_Lines.clear();
        for (int slice = first - m_SliceReach.upper; slice < last + m_SliceReach.lower; ++slice)
        {
          m_Lines.push_back(slice >= 0 && slice < slices ? RingLine(row, slice) : m_Keys.get());
        }
        for (int slice = first; slice < last; ++slice)
        {
          Answer(m_Search.wanted.Row(firstRow + row, slice),
                 &m_Lines[slice - first + m_SliceReach.upper],
                 batch[(slice - first) * rows + row]);
        }
      }
      for (int slice = first; slice < last; ++slice)
      {
        found.SetSlice(slice,
                       [&](int row, std::vector<LabelRun> & runs) { runs = batch[(slice - first) * rows + row]; });
      }
    }
    return found;
  }

private:
  static constexpr int Batch = 8;

  /** Keys in a cache line. Rows are an odd number of lines apart, or a column of them would share one cache set. */
  static constexpr int Line = 64 / sizeof(Key);

  using D = hn::CappedTag<Key, Line>;
  using V = hn::Vec<D>;
  static constexpr D d{};

  struct Step
  {
    int lower;
    int upper;
    Key cost;
  };

  [[nodiscard]] Key
  Shifted(std::int64_t cost) const
  {
    return static_cast<Key>(cost << m_Search.rankBits);
  }

  Key *
  RingLine(int row, int slice)
  {
    // The spare row keeps slices an odd number of lines apart too.
    return m_Keys.get() + (1 + m_Sources + static_cast<std::size_t>(slice % m_Ring) * (m_Height + 1) + row) * m_Stride;
  }

  /** The nearest seed on the ray itself. Each stretch is written a vector at a time, over the start of the next. */
  void
  MeasureRay(Ray<LabelRun> ray, Key * keys) const
  {
    const auto n = static_cast<int>(hn::Lanes(d));
    const auto length = static_cast<int>(m_Size[0]);
    const V    far = hn::Set(d, m_Far);
    for (std::size_t i = 0; i <= ray.size(); ++i)
    {
      const LabelRun * left = i > 0 ? &ray[i - 1] : nullptr;
      const LabelRun * right = i < ray.size() ? &ray[i] : nullptr;
      const V          leftRank = hn::Set(d, static_cast<Key>(left ? left->label : 0));
      const V          rightRank = hn::Set(d, static_cast<Key>(right ? right->label : 0));
      const int        begin = left ? left->end : 0;
      const int        end = right ? right->begin : length;
      for (int x = begin; x < end; x += n)
      {
        const V after = left ? hn::Add(hn::LoadU(d, &m_After[x - begin + 1]), leftRank) : far;
        const V before = right ? hn::Add(hn::LoadU(d, &m_Before[m_Stride - end + x]), rightRank) : far;
        hn::StoreU(hn::Min(after, before), d, keys + x);
      }
      for (int x = end; right && x < right->end; x += n)
      {
        hn::StoreU(rightRank, d, keys + x);
      }
    }
  }

  /** The least key over an axis, right in the given lanes. lines[i] is the ray i steps further along that axis. */
  HWY_INLINE V
  Least(const Key * const * lines, const std::vector<Step> & steps, int x, Word lanes) const
  {
    const auto asked = WordToMask(d, lanes);
    V          least = hn::Min(hn::Load(d, lines[0] + x), hn::Set(d, m_Far));
    for (const Step *step = steps.data() + 1, *past = steps.data() + steps.size(); step != past;)
    {
      if (hn::AllFalse(d, hn::And(asked, hn::Gt(least, hn::Set(d, step->cost)))))
      {
        break;
      }
      constexpr std::ptrdiff_t stepsBetweenChecks = 6;
      for (const Step * check = step + std::min(stepsBetweenChecks, past - step); step != check; ++step)
      {
        const V nearer = hn::Min(hn::Load(d, lines[-step->upper] + x), hn::Load(d, lines[step->lower] + x));
        least = hn::Min(least, hn::Add(nearer, hn::Set(d, step->cost)));
      }
    }
    return least;
  }

  /** Calls body(x, lanes) for each vector of a word that has a bit set. */
  template <typename TBody>
  static HWY_INLINE void
  ForVectors(const Word * ray, int word, const TBody & body)
  {
    const auto n = static_cast<int>(hn::Lanes(d));
    int        x = word * WordBits;
    for (Word left = ray[word]; left != 0; left >>= n, x += n)
    {
      if (const Word lanes = left & ~(~Word{ 0 } << n); lanes != 0)
      {
        body(x, lanes);
      }
    }
  }

  /** The nearest seed in the slice itself, for the voxels that some wanted one will ask. */
  void
  MeasureSlice(int firstRow, int rows, int slice)
  {
    const Bits & needed = m_Search.needed;
    if (std::all_of(needed.Row(firstRow, slice), needed.Row(firstRow + rows, slice), std::logical_not<>()))
    {
      return;
    }
    m_Lines.assign(m_Sources, m_Keys.get());
    for (int source = 0; source < m_Sources; ++source)
    {
      if (const auto ray = m_Search.seeds.At(firstRow - m_RowReach.upper + source, slice); !ray.empty())
      {
        Key * keys = m_Keys.get() + static_cast<std::size_t>(1 + source) * m_Stride;
        MeasureRay(ray, keys);
        m_Lines[source] = keys;
      }
    }
    Key * const ring = RingLine(0, slice);
    for (int word = 0; word < needed.GetWordsInRow(); ++word)
    {
      for (int row = 0; row < rows; ++row)
      {
        const Word near = m_Search.near.Row(firstRow + row, slice)[word];
        ForVectors(needed.Row(firstRow + row, slice), word, [&](int x, Word lanes) HWY_ATTR {
          lanes &= near >> (x % WordBits);
          const V least =
            lanes != 0 ? Least(&m_Lines[m_RowReach.upper + row], m_Steps[0], x, lanes) : hn::Set(d, m_Far);
          hn::Store(least, d, ring + row * m_Stride + x);
        });
      }
    }
  }

  void
  Answer(const Word * wanted, const Key * const * lines, std::vector<LabelRun> & runs)
  {
    runs.clear();
    const V               reported = hn::Set(d, static_cast<Key>(m_Search.reported));
    std::array<Key, Line> keys;
    for (int word = 0; word < m_Search.wanted.GetWordsInRow(); ++word)
    {
      ForVectors(wanted, word, [&](int x, Word lanes) HWY_ATTR {
        const V least = hn::And(Least(lines, m_Steps[1], x, lanes), reported);
        hn::StoreU(least, d, keys.data());
        while (lanes != 0)
        {
          const auto first = static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(lanes));
          const Word same = lanes & MaskToWord(d, hn::Eq(least, hn::Set(d, keys[first])));
          const int  past = first + static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(~(same >> first)));
          Append(runs, { x + first, x + past, keys[first] });
          lanes = lanes >> past << past;
        }
      });
    }
  }

  const KeySearch & m_Search;
  const Index       m_Size;
  const int         m_Height;
  const Key         m_Far;
  const int         m_Stride;
  const Level       m_RowReach;
  const Level       m_SliceReach;
  const int         m_Sources;
  const int         m_Ring;

  std::array<std::vector<Step>, 2> m_Steps;  // across rows, across slices
  std::vector<Key>                 m_After;  // [steps after a seed]
  std::vector<Key>                 m_Before; // [m_Stride - steps before a seed]
  hwy::AlignedFreeUniquePtr<Key[]> m_Keys;   // a ray of far keys, a slice's sources, and the ring of slices
  std::vector<const Key *>         m_Lines;
};

template <typename Key>
BandedRays
SweepBands(const KeySearch & search, const Task & task)
{
  const Index &          size = search.wanted.GetSize();
  const auto             height = static_cast<int>(std::min<std::int64_t>(32, size[1] + size[1] % 2));
  std::vector<LabelRays> bands((size[1] + height - 1) / height);

  tbb::enumerable_thread_specific<std::unique_ptr<BandSweep<Key>>> sweeps;
  task.For(bands.size(), [&](std::size_t band) HWY_ATTR {
    auto & sweep = sweeps.local();
    if (!sweep)
    {
      sweep = std::make_unique<BandSweep<Key>>(search, height);
    }
    bands[band] = sweep->Run(static_cast<int>(band) * height);
  });
  return { height, std::move(bands) };
}

BandedRays
SweepKeys(const KeySearch & search, const Task & task)
{
  const bool narrow = (2 * search.metric.GetCeiling() + 1) << search.rankBits <= INT32_MAX;
  return narrow ? SweepBands<std::int32_t>(search, task) : SweepBands<std::int64_t>(search, task);
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
HWY_EXPORT(SweepKeys);

BandedRays
SweepKeys(const KeySearch & search, const Task & task)
{
  return HWY_DYNAMIC_DISPATCH(SweepKeys)(search, task);
}
} // namespace dexel::detail
#endif
