#include "Storage/dexelBits.h"

#include "Storage/dexelRayBooleans.h"

#include <hwy/base.h>

#include <atomic>
#include <mutex>

namespace dexel::detail
{

Bits::Bits(const Index & size, Buffer buffer)
  : m_Size(size)
  , m_WordsInRow(static_cast<int>((size[0] + WordBits - 1) / WordBits))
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
  constexpr std::int64_t voxelsInBlock = 1 << 19;
  const auto             rows = static_cast<std::size_t>(size[1]);
  task.ForRanges(rows * size[2], voxelsInBlock / size[0], [&](std::size_t first, std::size_t last) {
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
  row[last] |= mask & (~Word{ 0 } >> (-end & (WordBits - 1)));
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
    for (Word changes = words[word] ^ (words[word] << 1 | Word{ inside }); changes != 0; changes &= changes - 1)
    {
      const auto at = static_cast<std::int32_t>(word * WordBits + hwy::Num0BitsBelowLS1Bit_Nonzero64(changes));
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
  // With the truth table as masks, the loop has no branch and vectorises.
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
        to[word] = std::exchange(low, high) >> shift | high << 1 << (WordBits - 1 - shift);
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
    const Word * words = bits.Row(firstRow, slice);
    const Word * first = words;
    const Word * past = bits.Row(lastRow, slice);
    const auto   isSet = [](Word word) { return word != 0; };
    if (first = std::find_if(first, past, isSet); first == past)
    {
      return;
    }
    past = std::find_if(std::make_reverse_iterator(past), std::make_reverse_iterator(first), isSet).base();
    const std::int64_t top = (first - words) / width;
    const std::int64_t rows = (past - 1 - words) / width + 1 - top;

    // The first and the last column of words that hold anything.
    const auto column = [&](int word) {
      Word any = 0;
      for (std::int64_t row = top; row < top + rows; ++row)
      {
        any |= words[row * width + word];
      }
      return any;
    };
    int  left = 0;
    int  right = width - 1;
    Word lowest = 0;
    Word highest = 0;
    while ((lowest = column(left)) == 0)
    {
      ++left;
    }
    while ((highest = column(right)) == 0)
    {
      --right;
    }
    const auto begin = static_cast<std::int64_t>(left * WordBits + hwy::Num0BitsBelowLS1Bit_Nonzero64(lowest));
    const auto end = static_cast<std::int64_t>((right + 1) * WordBits - hwy::Num0BitsAboveMS1Bit_Nonzero64(highest));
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
      count += word != 0 ? static_cast<std::int64_t>(hwy::PopCount(word)) : 0;
    });
    total += count;
  });
  return total;
}

double
EstimateRuns(const Bits & bits)
{
  const std::int64_t step = bits.GetSize()[1] * bits.GetSize()[2] < 20000 ? 13 : 101;
  std::size_t        runs = 0;
  for (std::int64_t ray = 0; ray < bits.GetSize()[1] * bits.GetSize()[2]; ray += step)
  {
    const Word * words = bits.Row(ray, 0);
    for (int word = 0; word < bits.GetWordsInRow(); ++word)
    {
      runs += hwy::PopCount(words[word] & ~(words[word] << 1 | (word > 0 ? words[word - 1] >> (WordBits - 1) : 0)));
    }
  }
  return static_cast<double>(runs * step);
}

} // namespace dexel::detail
