// The bit sweep. The kernel is split into rectangles (see dexelStaircase.h), and one slice of the result is made so:
// - For each slice level, a plane holds the union of the input's slices within that level.
// - Each rectangle adds one row of one plane to a sum, starting with the rectangles that are longest along the ray.
// - Between one length and the next, the sum is spread along the ray by one bit. What was added first is spread
//   furthest.
//
// Highway compiles this file once for each instruction set, and SweepBits picks the best one at run time.
#include "Sweeps/Bits/dexelBitSweep.h"

#include "Support/dexelIntegerMath.h"
#include "Sweeps/Bits/dexelStaircase.h"

#include <hwy/aligned_allocator.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Sweeps/Bits/dexelBitSweep.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include "Support/dexelLanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{

constexpr int                              WordsInLine = CacheLineBytes / sizeof(Word);
constexpr hn::CappedTag<Word, WordsInLine> d;

/** The inner loop works on this many vectors at once. It may overrun a buffer by as many, so each has `Spare` words of
 * room after it. */
constexpr int Unrolled = 4;
constexpr int Spare = Unrolled * WordsInLine;

/** A tile has about this many words, or one row if that is longer. */
constexpr int WordsInTile = 4 * Spare;

/** Sweeps a band of rows, one slice at a time. Its planes cover the band and the rows in reach of it. The sum is made
 * for a tile of a few rows at a time, which stays in the first-level cache. */
class BitBand
{
public:
  BitBand(const Bits & input, const Staircase & stairs, const VoxelRun & band)
    : m_Input(input)
    , m_Stairs(stairs)
    , m_Width(input.GetWordsInRow())
    , m_Origin(band.begin - stairs.rows[0].upper)
    , m_PlaneSize(OddLines((band.end + stairs.rows[0].lower - m_Origin) * m_Width + Spare))
    , m_TileRows(std::max<int>(1, WordsInTile / m_Width))
    , m_TileSize(OddLines(m_TileRows * m_Width + Spare))
  {
    const std::size_t count = WordsInLine + TileCount * m_TileSize + stairs.sliceLevels.size() * m_PlaneSize;
    m_Words = hwy::AllocateAligned<Word>(count);
    if (!m_Words)
    {
      throw std::bad_alloc();
    }
    std::fill_n(m_Words.get(), count, 0);
    for (int row = 0; row < m_TileRows; ++row)
    {
      std::fill_n(Tile(FromBefore) + row * m_Width + 1, m_Width - 1, ~Word{ 0 });
      std::fill_n(Tile(FromAfter) + row * m_Width, m_Width - 1, ~Word{ 0 });
    }
    for (const auto & corners : stairs.corners)
    {
      auto & offsets = m_Offsets.emplace_back();
      for (const Staircase::Corner & corner : corners)
      {
        offsets.push_back(corner.sliceLevel * m_PlaneSize - corner.row * m_Width);
      }

      // Step adds two rows at a time, and adding one of them twice does no harm.
      if (offsets.size() % 2 != 0)
      {
        offsets.push_back(offsets.back());
      }
    }
  }

  /** Writes some rows of one slice of the result. The rows lie within the band. */
  void
  Sweep(const VoxelRun & rows, int slice, Bits & output)
  {
    FillPlanes(rows, slice);
    for (int row = rows.begin; row < rows.end; row += m_TileRows)
    {
      const std::ptrdiff_t count = std::min(m_TileRows, rows.end - row) * m_Width;
      Word *               out = output.Row(row, slice);
      std::copy_n(SweepTile(Plane(0, row), count), count, out);
      for (std::ptrdiff_t last = m_Width - 1; last < count; last += m_Width)
      {
        out[last] &= output.GetLastWordMask();
      }
    }
  }

private:
  /** The tiles in the buffer. Tiles 0 and 1 take turns to hold the sum. The other two are masks that say which words
   * may take a carry from the word before them, or from the word after them, without leaving their ray. */
  enum : int
  {
    FromBefore = 2,
    FromAfter = 3,
    TileCount = 4
  };

  /** Rounds a number of words up to an odd number of cache lines. Planes that are an even number of lines apart would
   * compete for the same cache sets. */
  static std::ptrdiff_t
  OddLines(std::ptrdiff_t words)
  {
    return (DivideUp(words, WordsInLine) | 1) * WordsInLine;
  }

  Word *
  Tile(int which)
  {
    return m_Words.get() + WordsInLine + which * m_TileSize;
  }

  /** Returns a row of the plane of a slice level. The planes follow the tiles in the buffer. */
  Word *
  Plane(std::ptrdiff_t level, int row)
  {
    return Tile(TileCount) + level * m_PlaneSize + (row - m_Origin) * m_Width;
  }

  /** Fills each plane with the one before it and the two slices that its level adds. Rows outside the image are never
   * written, and stay zero. */
  void
  FillPlanes(const VoxelRun & rows, int slice)
  {
    const Index & size = m_Input.GetSize();
    for (std::size_t level = 0; level < m_Stairs.sliceLevels.size(); ++level)
    {
      const Level & slices = m_Stairs.sliceLevels[level];
      const int     first = std::max(rows.begin - m_Stairs.rows[level].upper, 0);
      const auto    count = (std::min<std::int64_t>(rows.end + m_Stairs.rows[level].lower, size[1]) - first) * m_Width;

      const Word * HWY_RESTRICT below = m_Input.Row(first, std::max(slice - slices.upper, 0));
      const Word * HWY_RESTRICT above = m_Input.Row(first, std::min<std::int64_t>(slice + slices.lower, size[2] - 1));
      const Word * HWY_RESTRICT inner = level > 0 ? Plane(level - 1, first) : below;
      Word * HWY_RESTRICT       plane = Plane(level, first);
      const auto                n = static_cast<std::ptrdiff_t>(hn::Lanes(d));
      std::ptrdiff_t            i = 0;
      for (; i + n <= count; i += n)
      {
        hn::StoreU(hn::Or3(hn::LoadU(d, inner + i), hn::LoadU(d, below + i), hn::LoadU(d, above + i)), d, plane + i);
      }
      for (; i < count; ++i)
      {
        plane[i] = inner[i] | below[i] | above[i];
      }
    }
  }

  /** Writes `count` words to `after`: those of `before` spread by one voxel along the rays, united with the rows at
   * `offsets` in the planes. VLower and VUpper choose the sides to spread to. With neither, the sum starts from
   * nothing. */
  template <bool VLower, bool VUpper>
  void
  Step(const Word *                        before,
       const Word *                        planes,
       const std::vector<std::ptrdiff_t> & offsets,
       std::ptrdiff_t                      count,
       Word *                              after)
  {
    const Word * fromBefore = Tile(FromBefore);
    const Word * fromAfter = Tile(FromAfter);
    const auto   n = static_cast<std::ptrdiff_t>(hn::Lanes(d));
    const auto   spread = [&](std::ptrdiff_t i) HWY_ATTR {
      const auto own = VLower || VUpper ? hn::Load(d, before + i) : hn::Zero(d);
      auto       sum = own;
      if constexpr (VUpper)
      {
        const auto carry = hn::ShiftRight<WordBits - 1>(hn::LoadU(d, before + i - 1));
        sum = hn::OrAnd(hn::Or(sum, hn::Add(own, own)), carry, hn::Load(d, fromBefore + i));
      }
      if constexpr (VLower)
      {
        const auto carry = hn::ShiftLeft<WordBits - 1>(hn::LoadU(d, before + i + 1));
        sum = hn::OrAnd(hn::Or(sum, hn::ShiftRight<1>(own)), carry, hn::Load(d, fromAfter + i));
      }
      return sum;
    };
    const std::ptrdiff_t * first = offsets.data();
    const std::ptrdiff_t * past = first + offsets.size();
    for (std::ptrdiff_t i = 0; i < count; i += Unrolled * n)
    {
      auto sum0 = spread(i);
      auto sum1 = spread(i + n);
      auto sum2 = spread(i + 2 * n);
      auto sum3 = spread(i + 3 * n);
      for (const std::ptrdiff_t * offset = first; offset != past; offset += 2)
      {
        const Word * a = planes + i + offset[0];
        const Word * b = planes + i + offset[1];
        sum0 = hn::Or3(sum0, hn::LoadU(d, a), hn::LoadU(d, b));
        sum1 = hn::Or3(sum1, hn::LoadU(d, a + n), hn::LoadU(d, b + n));
        sum2 = hn::Or3(sum2, hn::LoadU(d, a + 2 * n), hn::LoadU(d, b + 2 * n));
        sum3 = hn::Or3(sum3, hn::LoadU(d, a + 3 * n), hn::LoadU(d, b + 3 * n));
      }
      hn::Store(sum0, d, after + i);
      hn::Store(sum1, d, after + i + n);
      hn::Store(sum2, d, after + i + 2 * n);
      hn::Store(sum3, d, after + i + 3 * n);
    }
  }

  /** Returns `count` words of the result. `planes` points to their first row in the plane of level 0. */
  const Word *
  SweepTile(const Word * planes, std::ptrdiff_t count)
  {
    const std::vector<Level> & levels = m_Stairs.rayLevels;
    Word *                     sum = Tile(0);
    Word *                     next = Tile(1);
    Step<false, false>(next, planes, m_Offsets.back(), count, sum);
    for (std::size_t level = levels.size() - 1; level-- > 0; std::swap(sum, next))
    {
      if (levels[level + 1].upper == levels[level].upper)
      {
        Step<true, false>(sum, planes, m_Offsets[level], count, next);
      }
      else if (levels[level + 1].lower == levels[level].lower)
      {
        Step<false, true>(sum, planes, m_Offsets[level], count, next);
      }
      else
      {
        Step<true, true>(sum, planes, m_Offsets[level], count, next);
      }
    }
    return sum;
  }

  const Bits &         m_Input;
  const Staircase &    m_Stairs;
  const std::ptrdiff_t m_Width;

  /** The row that each plane starts with. */
  const int            m_Origin;
  const std::ptrdiff_t m_PlaneSize;
  const int            m_TileRows;
  const std::ptrdiff_t m_TileSize;

  hwy::AlignedFreeUniquePtr<Word[]> m_Words;

  /** For each ray level, where the rows of its rectangles lie in the planes. Each list has an even length. */
  std::vector<std::vector<std::ptrdiff_t>> m_Offsets;
};

/** Returns the rows of a slice that are left when those that equal `fill` in every voxel are trimmed from both ends. */
VoxelRun
TrimRows(const Bits & bits, int slice, Word fill)
{
  const auto plain = [&](int row) HWY_ATTR {
    const Word * words = bits.Row(row, slice);
    const int    last = bits.GetWordsInRow() - 1;
    Word         other = (words[last] ^ fill) & bits.GetLastWordMask();
    for (int word = 0; word < last; ++word)
    {
      other |= words[word] ^ fill;
    }
    return other == 0;
  };
  VoxelRun rows{ 0, static_cast<int>(bits.GetSize()[1]) };
  while (rows.begin < rows.end && plain(rows.begin))
  {
    ++rows.begin;
  }
  while (rows.begin < rows.end && plain(rows.end - 1))
  {
    --rows.end;
  }
  return rows;
}

/** What is known of one slice of the result before it is swept. The rows outside `unfilled` are full. Of the other
 * rows, those outside `changing` are empty. */
struct SliceRows
{
  VoxelRun unfilled;
  VoxelRun changing;
};

/** Returns, for each slice, the rows that must be swept. Those are in reach of a row that is not empty, and of no row
 * that is full. */
std::vector<SliceRows>
FindChanging(const Bits & input, const Staircase & stairs, std::size_t grain, const Task & task)
{
  const auto            rows = static_cast<int>(input.GetSize()[1]);
  const auto            slices = static_cast<int>(input.GetSize()[2]);
  std::vector<VoxelRun> occupied(slices);
  std::vector<VoxelRun> unfilled(slices);
  task.ForRanges(slices, grain, [&](std::size_t first, std::size_t last) HWY_ATTR {
    for (auto slice = static_cast<int>(first); slice < static_cast<int>(last); ++slice)
    {
      occupied[slice] = TrimRows(input, slice, 0);
      unfilled[slice] = TrimRows(input, slice, ~Word{ 0 });
    }
  });
  std::vector<SliceRows> found(slices);
  for (int slice = 0; slice < slices; ++slice)
  {
    VoxelRun open{ 0, rows };
    VoxelRun reached{ rows, 0 };
    for (std::size_t level = 0; level < stairs.sliceLevels.size(); ++level)
    {
      const Level & across = stairs.sliceLevels[level];
      const Level & reach = stairs.rows[level];
      for (const int from : { std::max(slice - across.upper, 0), std::min(slice + across.lower, slices - 1) })
      {
        open.begin = std::max(open.begin, unfilled[from].begin > 0 ? unfilled[from].begin + reach.upper : 0);
        open.end = std::min(open.end, unfilled[from].end < rows ? unfilled[from].end - reach.lower : rows);
        if (occupied[from].begin < occupied[from].end)
        {
          reached.begin = std::min(reached.begin, occupied[from].begin - reach.lower);
          reached.end = std::max(reached.end, occupied[from].end + reach.upper);
        }
      }
    }
    found[slice] = { open, reached };
  }
  return found;
}

/** Writes the whole dilation to `output`. The threads share blocks, each of which is a band of rows in a slab of
 * slices. */
void
SweepBands(const Bits & input, const Staircase & stairs, Bits & output, const Task & task)
{
  const auto rows = static_cast<int>(input.GetSize()[1]);
  const auto slices = static_cast<int>(input.GetSize()[2]);
  const auto width = static_cast<std::size_t>(input.GetWordsInRow());

  // A band's planes, and the two slices that each comes from, should fit the second-level cache. But a band should be
  // no lower than its halo, which is the rows in reach of it that it has to read too.
  constexpr std::size_t wordsInCache = 1 << 16;
  constexpr int         fewestRows = 16;
  const int             halo = stairs.rows[0].lower + stairs.rows[0].upper;
  const auto            rowsInCache = static_cast<int>(wordsInCache / (3 * stairs.sliceLevels.size() * width));
  const int             bands = DivideUp(rows, std::max({ rowsInCache, halo, fewestRows }));
  const int             height = DivideUp(rows, bands);

  // A block should be large enough to outweigh setting up its band.
  constexpr std::size_t wordsInBlock = 1 << 15;
  constexpr int         fewestSlices = 8;
  const int             depth = std::max(fewestSlices, static_cast<int>(wordsInBlock / (height * width)));
  const int             slabs = DivideUp(slices, depth);

  const std::vector<SliceRows> found = FindChanging(input, stairs, wordsInBlock / (rows * width), task.Aside());
  task.For(static_cast<std::size_t>(slabs) * bands, [&](std::size_t block) HWY_ATTR {
    const int                firstRow = std::min(static_cast<int>(block % bands) * height, rows);
    const VoxelRun           band{ firstRow, std::min(firstRow + height, rows) };
    const int                firstSlice = static_cast<int>(block / bands) * depth;
    std::unique_ptr<BitBand> sweep;
    for (int slice = firstSlice; slice < std::min(firstSlice + depth, slices); ++slice)
    {
      const auto within = [](const VoxelRun & run, const VoxelRun & bounds) {
        const int first = std::clamp(run.begin, bounds.begin, bounds.end);
        return VoxelRun{ first, std::clamp(run.end, first, bounds.end) };
      };
      const auto fill = [&](int first, int last, Word word) HWY_ATTR {
        std::fill(output.Row(first, slice), output.Row(last, slice), word);
        for (int row = first; row < last && word != 0; ++row)
        {
          output.Row(row, slice)[width - 1] = output.GetLastWordMask();
        }
      };
      const VoxelRun unfilled = within(found[slice].unfilled, band);
      const auto [begin, end] = within(found[slice].changing, unfilled);
      fill(band.begin, unfilled.begin, ~Word{ 0 });
      fill(unfilled.begin, begin, 0);
      fill(end, unfilled.end, 0);
      fill(unfilled.end, band.end, ~Word{ 0 });
      if (begin < end)
      {
        if (!sweep)
        {
          sweep = std::make_unique<BitBand>(input, stairs, band);
        }
        sweep->Sweep({ begin, end }, slice, output);
      }
    }
  });
}

/** Dilates by a kernel that is only a line across slices. That needs no planes, because a window of slices that is
 * twice as deep is the union of two windows. */
void
SweepLine(const Bits & input, const Level & reach, Bits & output, const Task & task)
{
  const Index &        size = input.GetSize();
  const std::ptrdiff_t depth = reach.upper + size[2] + reach.lower;

  // A thread takes a column of words through all the slices, which should fit the second-level cache.
  constexpr std::ptrdiff_t wordsInColumn = 1 << 15;
  constexpr std::ptrdiff_t mostLines = 64;
  const std::ptrdiff_t     width =
    std::clamp<std::ptrdiff_t>(wordsInColumn / depth / WordsInLine, 1, mostLines) * WordsInLine;
  task.ForRanges(input.GetWordsInRow() * size[1], width, [&](std::size_t first, std::size_t last) HWY_ATTR {
    std::vector<Word> column(depth * width);
    for (std::int64_t slice = 0; slice < size[2]; ++slice)
    {
      std::copy(input.Row(0, slice) + first, input.Row(0, slice) + last, &column[(reach.upper + slice) * width]);
    }
    Word * const words = column.data();
    for (std::ptrdiff_t done = 0, step = 0; done < reach.lower + reach.upper; done += step)
    {
      step = std::min(done + 1, reach.lower + reach.upper - done);
      for (std::ptrdiff_t i = 0; i < (depth - step) * width; i += static_cast<std::ptrdiff_t>(hn::Lanes(d)))
      {
        hn::StoreU(hn::Or(hn::LoadU(d, words + i), hn::LoadU(d, words + i + step * width)), d, words + i);
      }
    }
    for (std::int64_t slice = 0; slice < size[2]; ++slice)
    {
      std::copy_n(words + slice * width, last - first, output.Row(0, slice) + first);
    }
  });
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
HWY_EXPORT(SweepBands);
HWY_EXPORT(SweepLine);

Bits
SweepBits(const Bits & bits, const Kernel & kernel, const Task & task)
{
  Bits            result(bits.GetSize(), Buffer::Unknown);
  const Staircase stairs(kernel, bits.GetSize());

  // A short line is no faster by doubling than by planes.
  constexpr std::size_t shortLine = 8;
  const bool            isLine = stairs.rayLevels.size() == 1 && stairs.rows[0].lower + stairs.rows[0].upper == 0;
  if (isLine && stairs.sliceLevels.size() > shortLine)
  {
    HWY_DYNAMIC_DISPATCH(SweepLine)(bits, stairs.sliceLevels.back(), result, task);
  }
  else
  {
    HWY_DYNAMIC_DISPATCH(SweepBands)(bits, stairs, result, task);
  }
  return result;
}
} // namespace dexel::detail
#endif
