// The two steps of a separable distance transform, for a SIMD vector of neighbouring voxels at a time.
//
// The first step finds distances along a ray, from the ends of its runs. The second goes across rays, where each ray
// adds a parabola and the least of them is wanted. That lower envelope is found by divide and conquer, as the row
// minima of a Monge matrix. Both work on keys. A key is a squared distance, and may have a seed's rank in its low bits.
//
// This file is included once for each instruction set. Highway flips HWY_TARGET_TOGGLE between them.
#if defined(dexelLowerEnvelope_inl_h) == defined(HWY_TARGET_TOGGLE)
#  ifdef dexelLowerEnvelope_inl_h
#    undef dexelLowerEnvelope_inl_h
#  else
#    define dexelLowerEnvelope_inl_h
#  endif

#  include "Storage/dexelBits.h"
#  include "Support/dexelIntegerMath.h"
#  include "Support/dexelLanes-inl.h"
#  include "Sweeps/Envelope/dexelStepCosts.h"

#  include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{

/** The number of keys in a cache line. */
template <typename Key>
constexpr int Line = CacheLineBytes / sizeof(Key);

template <typename Key>
using KeyTag = hn::CappedTag<Key, Line<Key>>;

/** The step from one ray to the next in a tile, which holds a word's worth of keys for each ray. The spare line takes
 * what a last vector spills. It also keeps the rays an odd number of lines apart, so that a column of them does not
 * crowd into a few cache sets. */
template <typename Key>
constexpr std::ptrdiff_t TileStride = WordBits + Line<Key>;

/** The envelope is written for this many rays at a time, so buffers need room for as many past their last. */
constexpr int RaysAtOnce = 8;

/** The seeds [begin, end) of a ray, and the rank that they add to a key. The default stands for no run at all. */
struct SeedRun
{
  /** A position that is further away than any reach. */
  static constexpr int Nowhere = 1 << 28;

  int          begin = Nowhere;
  int          end = -Nowhere;
  std::int64_t rank = 0;
};

/** Writes the keys of the nearest seeds on the ray itself, for the word's worth of voxels from `start` on. `left` is
 * the last run that ends by `start`, and next() returns each later run in turn. */
template <typename Key, typename TNext>
HWY_INLINE void
MeasureRay(const StepCosts<Key> & steps, int start, SeedRun left, const TNext & next, Key * keys)
{
  const KeyTag<Key> d;
  const auto        n = static_cast<int>(hn::Lanes(d));
  const int         past = start + WordBits;
  const Key *       costs = steps.At(0);
  const int         lowest = -steps.lower - n;
  const int         highest = steps.upper + 1;

  // Each turn of the loop writes a gap and then the run after it. Both are written a vector at a time, and what spills
  // is overwritten by the next. Each is written at least once, because on noise a test for an empty one would be
  // mispredicted.
  for (int at = start; at < past; at = left.end)
  {
    const SeedRun right = next();
    const int     begin = std::max(right.begin, start);
    const auto    leftRank = hn::Set(d, static_cast<Key>(left.rank));
    const auto    rightRank = hn::Set(d, static_cast<Key>(right.rank));
    int           x = at;
    do
    {
      const auto after = hn::Add(hn::LoadU(d, costs + std::min(x - left.end + 1, highest)), leftRank);
      const auto before = hn::Add(hn::LoadU(d, costs + std::max(x - begin, lowest)), rightRank);
      hn::StoreU(hn::Min(after, before), d, keys + (x - start));
    } while ((x += n) < std::min(begin, past));
    if (begin >= past)
    {
      return;
    }
    x = begin;
    do
    {
      hn::StoreU(hn::Add(hn::Set(d, *costs), rightRank), d, keys + (x - start));
    } while ((x += n) < std::min(right.end, past));
    left = right;
  }
}

/** A position shifted by this gives the index of its word. That is cheaper than dividing a signed number. */
constexpr int WordShift = 6;
static_assert(1 << WordShift == WordBits);

/** Returns the first position in [from, past) whose bit differs from those of `skipped`, which is all zeros or all
 * ones. If there is none, it returns some position from `past` on. */
HWY_INLINE int
FindNext(const Word * ray, int from, int past, Word skipped)
{
  for (; from < past; from = (from | (WordBits - 1)) + 1)
  {
    if (const Word found = (ray[from >> WordShift] ^ skipped) >> (from & (WordBits - 1)); found != 0)
    {
      return from + LowestSetBit(found);
    }
  }
  return SeedRun::Nowhere;
}

/** Returns the end of the last run before `past`, looking back at least as far as `from`. Returns -Nowhere if there is
 * none. */
HWY_INLINE int
FindLastEnd(const Word * ray, int from, int past)
{
  for (; past > from; past = (past - 1) & -WordBits)
  {
    if (const Word found = ray[(past - 1) >> WordShift] << (-past & (WordBits - 1)); found != 0)
    {
      return past - CountLeadingZeros(found);
    }
  }
  return -SeedRun::Nowhere;
}

/** Does MeasureRay for a ray of `length` bits. If no seed is in reach, it writes nothing and returns false. */
template <typename Key>
HWY_INLINE bool
MeasureBits(const StepCosts<Key> & steps, int start, const Word * ray, int length, Key * keys)
{
  const int     past = std::min(start + WordBits + steps.lower, length);
  const int     wordEnd = std::min(start + WordBits, length);
  const SeedRun left{ 0, FindLastEnd(ray, std::max(start - steps.upper, 0), std::min(start, length)) };
  int           begin = FindNext(ray, std::max(start, 0), past, 0);
  if (left.end < 0 && begin >= past)
  {
    return false;
  }
  const auto next = [&]() HWY_ATTR {
    const SeedRun run{ begin, std::min(FindNext(ray, begin, wordEnd, ~Word{ 0 }), wordEnd) };
    begin = run.begin < wordEnd && run.end < start + WordBits ? FindNext(ray, run.end, past, 0) : SeedRun::Nowhere;
    return run;
  };
  MeasureRay(steps, start, left, next, keys);
  return true;
}

/** Memory that later work will need, with one cache line for each place. It is only prefetched, so it may lie
 * anywhere. */
struct Upcoming
{
  const void *   first = nullptr;
  std::ptrdiff_t stride = 0;

  HWY_INLINE void
  Fetch(int place) const
  {
    std::uintptr_t address = reinterpret_cast<std::uintptr_t>(first) + place * stride;
    for (int i = 0; first != nullptr && i < RaysAtOnce; ++i, address += stride)
    {
      hwy::Prefetch(reinterpret_cast<const char *>(address)); // NOLINT(performance-no-int-to-ptr)
    }
  }
};

/** Solves least[i] = min over j of (keys[j] + steps(i - j)) for a column of vectors, with a cap of steps.beyond. We
 * call i a place, and j a candidate.
 *
 * The winning candidate never goes back as the place rises, so the winner at the middle place splits the candidates
 * between the two halves. Neighbouring lanes have nearly the same winners and share one range of candidates, which
 * needs no gather and no branch for each lane. */
template <typename Key>
struct LowerEnvelope
{
  const StepCosts<Key> & steps;
  const Key *            keys;
  std::ptrdiff_t         keyStride;
  Key *                  least;
  std::ptrdiff_t         leastStride;

  /** The place that least[0] stands for. */
  int origin = 0;

  /** Memory to prefetch, a little at a time, while the arithmetic runs. Its places count from the origin. */
  std::array<Upcoming, 2> upcoming{};

  /** Writes the places [first, last), from the candidates [low, high]. */
  void
  Solve(int first, int last, int low, int high) const
  {
    // Among so few candidates, splitting costs more than it saves.
    constexpr int few = 3 * RaysAtOnce;
    while (last - first > RaysAtOnce && std::min(high - low, steps.lower + steps.upper) > few)
    {
      const int middle = first + (last - first + RaysAtOnce) / (2 * RaysAtOnce) * RaysAtOnce;
      const auto [lowest, highest] = FindWinners(middle, low, high);
      Solve(first, middle, low, std::min(high, highest));
      first = middle;
      low = std::max(low, lowest);
    }
    for (; first < last; first += RaysAtOnce)
    {
      upcoming[0].Fetch(first - origin);
      TryAll(first, std::max(low, first - steps.upper), std::min(high, first + RaysAtOnce - 1 + steps.lower));
      upcoming[1].Fetch(first - origin);
    }
  }

  /** Returns the lowest and the highest of the lanes' winners at one place. A lane that has nothing in reach takes the
   * place itself as its winner. That is safe, since no candidate on one side of it can then win a place on the
   * other. */
  [[nodiscard]] HWY_INLINE std::pair<int, int>
                           FindWinners(int place, int low, int high) const
  {
    const KeyTag<Key> d;
    low = std::max(low, place - steps.upper);
    high = std::min(high, place + steps.lower);
    const Key * costs = steps.At(0);
    auto        best = hn::Set(d, steps.beyond);
    auto        winner = hn::Set(d, place);
    auto        candidate = hn::Set(d, low);
    for (std::ptrdiff_t j = low; j <= high; ++j)
    {
      const auto key = hn::Add(hn::Load(d, keys + j * keyStride), hn::Set(d, costs[place - j]));
      winner = hn::IfThenElse(hn::Lt(key, best), candidate, winner);
      best = hn::Min(best, key);
      candidate = hn::Add(candidate, hn::Set(d, 1));
    }
    return { static_cast<int>(hn::GetLane(hn::MinOfLanes(d, winner))),
             static_cast<int>(hn::GetLane(hn::MaxOfLanes(d, winner))) };
  }

  /** Writes RaysAtOnce places from `first` on, by trying every candidate in [low, high]. Vectors of unknown size cannot
   * be put in an array, which is why there are eight names. */
  HWY_INLINE void
  TryAll(int first, int low, int high) const
  {
    const KeyTag<Key> d;
    const Key *       costs = steps.At(0);
    auto              v0 = hn::Set(d, steps.beyond), v1 = v0, v2 = v0, v3 = v0, v4 = v0, v5 = v0, v6 = v0, v7 = v0;
    for (std::ptrdiff_t j = low; j <= high; ++j)
    {
      const auto  key = hn::Load(d, keys + j * keyStride);
      const Key * cost = costs + (first - j);
      v0 = hn::Min(v0, hn::Add(key, hn::Set(d, cost[0])));
      v1 = hn::Min(v1, hn::Add(key, hn::Set(d, cost[1])));
      v2 = hn::Min(v2, hn::Add(key, hn::Set(d, cost[2])));
      v3 = hn::Min(v3, hn::Add(key, hn::Set(d, cost[3])));
      v4 = hn::Min(v4, hn::Add(key, hn::Set(d, cost[4])));
      v5 = hn::Min(v5, hn::Add(key, hn::Set(d, cost[5])));
      v6 = hn::Min(v6, hn::Add(key, hn::Set(d, cost[6])));
      v7 = hn::Min(v7, hn::Add(key, hn::Set(d, cost[7])));
    }
    const std::ptrdiff_t stride = leastStride;
    Key *                out = least + (first - origin) * stride;
    hn::Store(v0, d, out);
    hn::Store(v1, d, out + stride);
    hn::Store(v2, d, out + 2 * stride);
    hn::Store(v3, d, out + 3 * stride);
    hn::Store(v4, d, out + 4 * stride);
    hn::Store(v5, d, out + 5 * stride);
    hn::Store(v6, d, out + 6 * stride);
    hn::Store(v7, d, out + 7 * stride);
  }
};

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
