// The loops over masks of bits. Each works on 64 voxels at a time, and shares blocks of rays among the threads.
#include "Storage/dexelBits.h"

#include "Storage/dexelRayBooleans.h"
#include "Support/dexelIntegerMath.h"

#include <atomic>
#include <mutex>

namespace dexel::detail
{

Bits::Bits(const Index & size, Buffer buffer)
  : m_Size(size)
  , m_WordsInRow(static_cast<int>(DivideUp(size[0], WordBits)))
  , m_Block(static_cast<std::size_t>(m_WordsInRow * size[1] * size[2]) * sizeof(Word), buffer == Buffer::Zeroed)
{}

bool
HasClearTails(const Bits & bits)
{
  for (std::int64_t ray = 0; ray < bits.GetSize()[1] * bits.GetSize()[2] && bits.GetWordsInRow() > 0; ++ray)
  {
    if ((bits.Row(ray, 0)[bits.GetWordsInRow() - 1] & ~bits.GetLastWordMask()) != 0)
    {
      return false;
    }
  }
  return true;
}

void
ForRowBlocks(const Index & size, const Task & task, const std::function<void(int, int, int)> & body)
{
  if (size[0] == 0)
  {
    return;
  }

  // A thread takes about this many voxels at a time, which is enough to outweigh the cost of scheduling.
  constexpr std::int64_t voxelsInBlock = 1 << 19;
  const auto             rows = static_cast<std::size_t>(size[1]);
  task.ForRanges(rows * size[2], voxelsInBlock / size[0], [&](std::size_t first, std::size_t last) {
    // A range of rays may span several slices, and is handed on one slice at a time.
    while (first < last)
    {
      const std::size_t row = first % rows;
      const std::size_t count = std::min(last - first, rows - row);
      body(static_cast<int>(first / rows), static_cast<int>(row), static_cast<int>(row + count));
      first += count;
    }
  });
}

void
SetRun(Word * row, int begin, int end)
{
  assert(0 <= begin && begin < end);
  const unsigned int first = static_cast<unsigned int>(begin) / WordBits;
  const unsigned int last = static_cast<unsigned int>(end - 1) / WordBits;
  Word               mask = ~Word{ 0 } << (begin & (WordBits - 1));
  for (unsigned int word = first; word < last; ++word)
  {
    row[word] |= mask;
    mask = ~Word{ 0 };
  }
  const int bitsPastEnd = -end & (WordBits - 1);
  row[last] |= mask & (~Word{ 0 } >> bitsPastEnd);
}

void
GetRuns(const Bits & bits, int row, int slice, std::vector<VoxelRun> & runs)
{
  runs.clear();
  const Word * words = bits.Row(row, slice);
  const auto   length = static_cast<std::int32_t>(bits.GetSize()[0]);
  bool         inside = false;
  for (int word = 0; word < bits.GetWordsInRow(); ++word)
  {
    // A voxel that differs from the one before it starts a run or ends one.
    for (Word changes = words[word] ^ (words[word] << 1 | Word{ inside }); changes != 0; changes &= changes - 1)
    {
      const auto at = static_cast<std::int32_t>(word * WordBits + LowestSetBit(changes));
      if (inside)
      {
        runs.back().end = at;
      }
      else
      {
        runs.push_back({ at, length });
      }
      inside = !inside;
    }
  }
}

VoxelRays
ToRays(const Bits & bits, const Task & task)
{
  return VoxelRays::Generate(
    static_cast<int>(bits.GetSize()[1]),
    static_cast<int>(bits.GetSize()[2]),
    task,
    [&](int row, int slice, std::vector<VoxelRun> & runs) { GetRuns(bits, row, slice, runs); });
}

void
Combine(const Bits & a, const Bits & b, Boolean operation, Bits & result, const Task & task)
{
  assert(a.GetSize() == b.GetSize() && a.GetSize() == result.GetSize());

  // The truth table is turned into three masks, so that the loop has no branch and the compiler vectorises it.
  constexpr Word all = ~Word{ 0 };
  const auto     keeps =
    [both = Keeps(operation, all, all), onlyA = Keeps(operation, all, Word{}), onlyB = Keeps(operation, Word{}, all)](
      Word x, Word y) { return (x & ((y & both) | (~y & onlyA))) | (~x & y & onlyB); };
  ForRowBlocks(a.GetSize(), task, [&](int slice, int firstRow, int lastRow) {
    std::transform(
      a.Row(firstRow, slice), a.Row(lastRow, slice), b.Row(firstRow, slice), result.Row(firstRow, slice), keeps);
  });
}

void
Complement(const Bits & bits, Bits & result, const Task & task)
{
  ForRowBlocks(bits.GetSize(), task, [&](int slice, int firstRow, int lastRow) {
    std::transform(bits.Row(firstRow, slice), bits.Row(lastRow, slice), result.Row(firstRow, slice), std::bit_not<>());
    const Word mask = bits.GetLastWordMask();
    for (int row = firstRow; row < lastRow; ++row)
    {
      result.Row(row, slice)[bits.GetWordsInRow() - 1] &= mask;
    }
  });
}

Box
Within(const Box & box, const Box & frame)
{
  return { { box.start[0] - frame.start[0], box.start[1] - frame.start[1], box.start[2] - frame.start[2] }, box.size };
}

Bits
Reframe(const Bits & bits, const Box & box, const Task & task)
{
  // Each word of the result is put together from two neighbouring words of the input, `shift` bits into the first.
  Bits               result(box.size);
  const Box          common = Overlap(box, { {}, bits.GetSize() });
  const auto         shift = static_cast<int>(box.start[0] & (WordBits - 1));
  const std::int64_t firstWord = (box.start[0] - shift) / WordBits;
  ForRowBlocks(common.size, task, [&](int slice, int firstRow, int lastRow) {
    const std::int64_t z = common.start[2] + slice;
    for (std::int64_t y = common.start[1] + firstRow; y < common.start[1] + lastRow; ++y)
    {
      const Word * from = bits.Row(y, z);
      Word *       to = result.Row(y - box.start[1], z - box.start[2]);
      const auto   at = [&](std::int64_t word) { return word >= 0 && word < bits.GetWordsInRow() ? from[word] : 0; };
      Word         low = at(firstWord);
      for (std::int64_t word = 0, count = result.GetWordsInRow(); word < count; ++word)
      {
        const Word high = at(firstWord + word + 1);

        // The left shift is made in two steps, because shifting by all 64 bits at once is undefined.
        to[word] = low >> shift | high << 1 << (WordBits - 1 - shift);
        low = high;
      }
      to[result.GetWordsInRow() - 1] &= result.GetLastWordMask();
    }
  });
  return result;
}

Box
GetBounds(const Bits & bits, const Task & task)
{
  const int  width = bits.GetWordsInRow();
  Box        bounds;
  std::mutex joining;
  ForRowBlocks(bits.GetSize(), task, [&](int slice, int firstRow, int lastRow) {
    // The first and the last word that are not zero give the block's range of rows.
    const Word * words = bits.Row(firstRow, slice);
    const Word * past = bits.Row(lastRow, slice);
    const auto   isSet = [](Word word) { return word != 0; };
    const Word * first = std::find_if(words, past, isSet);
    if (first == past)
    {
      return;
    }
    past = std::find_if(std::make_reverse_iterator(past), std::make_reverse_iterator(first), isSet).base();
    const std::int64_t top = (first - words) / width;
    const std::int64_t rows = (past - 1 - words) / width + 1 - top;

    // The first and the last column of words that hold anything give the range along the rays.
    const auto column = [&](int word) {
      Word any = 0;
      for (std::int64_t row = top; row < top + rows; ++row)
      {
        any |= words[row * width + word];
      }
      return any;
    };
    int  left = 0;
    Word leftColumn = column(left);
    while (leftColumn == 0)
    {
      leftColumn = column(++left);
    }
    int  right = width - 1;
    Word rightColumn = column(right);
    while (rightColumn == 0)
    {
      rightColumn = column(--right);
    }
    const int             begin = left * WordBits + LowestSetBit(leftColumn);
    const int             end = (right + 1) * WordBits - CountLeadingZeros(rightColumn);
    const std::lock_guard lock(joining);
    bounds = Enclose(bounds, { { begin, firstRow + top, slice }, { end - begin, rows, 1 } });
  });
  return bounds;
}

std::int64_t
CountVoxels(const Bits & bits, const Task & task)
{
  std::atomic<std::int64_t> total{ 0 };
  ForRowBlocks(bits.GetSize(), task, [&](int slice, int firstRow, int lastRow) {
    std::int64_t count = 0;
    std::for_each(bits.Row(firstRow, slice), bits.Row(lastRow, slice), [&](Word word) {
      // Most words of a scan are zero, and this file is compiled without the instruction that counts bits.
      if (word != 0)
      {
        count += static_cast<std::int64_t>(hwy::PopCount(word));
      }
    });
    total += count;
  });
  return total;
}

double
EstimateRuns(const Bits & bits)
{
  // The steps between sampled rays are primes, so that the sample does not follow one row through the slices.
  constexpr std::int64_t fewRays = 20000;
  constexpr std::int64_t shortStep = 13;
  constexpr std::int64_t longStep = 101;
  const std::int64_t     rays = bits.GetSize()[1] * bits.GetSize()[2];
  const std::int64_t     step = rays < fewRays ? shortStep : longStep;
  std::size_t            runs = 0;
  for (std::int64_t ray = 0; ray < rays; ray += step)
  {
    const Word * words = bits.Row(ray, 0);
    for (int word = 0; word < bits.GetWordsInRow(); ++word)
    {
      // A run starts at each set bit whose predecessor is clear.
      const Word carry = word > 0 ? words[word - 1] >> (WordBits - 1) : 0;
      runs += hwy::PopCount(words[word] & ~(words[word] << 1 | carry));
    }
  }
  return static_cast<double>(runs * step);
}

} // namespace dexel::detail
