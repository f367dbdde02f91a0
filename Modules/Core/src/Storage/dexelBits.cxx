#include "Storage/dexelBits.h"

#include "Storage/dexelRayBooleans.h"
#include "Support/dexelMemory.h"

#include <hwy/base.h>

namespace dexel::detail
{

Bits::Bits(const Index & size, Buffer buffer)
  : m_Size(size)
  , m_WordsInRow(static_cast<int>((size[0] + WordBits - 1) / WordBits))
{
  // Large masks take whole huge pages; small ones start on a cache line.
  const std::size_t used = static_cast<std::size_t>(m_WordsInRow * size[1] * size[2]) * sizeof(Word);
  const std::size_t unit = used >= HugePage ? HugePage : 64;
  const std::size_t bytes = (used + unit - 1) / unit * unit;
  std::size_t       space = bytes + unit;
  m_Block.reset(buffer == Buffer::Zeroed ? std::calloc(space, 1) : std::malloc(space));
  void * start = m_Block.get();
  if (start == nullptr)
  {
    throw std::bad_alloc();
  }
  m_Words = static_cast<Word *>(std::align(unit, bytes, start, space));
  AdviseHugePages(m_Words, bytes);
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
      for (int word = 0; word < result.GetWordsInRow(); ++word)
      {
        to[word] = at(firstWord + word) >> shift | at(firstWord + word + 1) << 1 << (WordBits - 1 - shift);
      }
      to[result.GetWordsInRow() - 1] &= result.GetLastWordMask();
    }
  });
  return result;
}

Box
GetBounds(const Bits & bits)
{
  const Index & size = bits.GetSize();
  Bits          shadow({ size[0], 1, 1 });
  Word *        columns = shadow.Row(0, 0);
  Box           bounds;
  for (std::int64_t slice = 0; slice < size[2]; ++slice)
  {
    std::int64_t first = size[1];
    std::int64_t last = -1;
    for (std::int64_t row = 0; row < size[1]; ++row)
    {
      const Word * words = bits.Row(row, slice);
      Word         any = 0;
      for (int word = 0, count = bits.GetWordsInRow(); word < count; ++word)
      {
        any |= words[word];
        columns[word] |= words[word];
      }
      first = any != 0 ? std::min(first, row) : first;
      last = any != 0 ? row : last;
    }
    if (last >= 0)
    {
      bounds = Enclose(bounds, { { 0, first, slice }, { 1, last - first + 1, 1 } });
    }
  }
  std::vector<VoxelRun> runs;
  GetRuns(shadow, 0, 0, runs);
  if (!runs.empty())
  {
    bounds.start[0] = runs.front().begin;
    bounds.size[0] = runs.back().end - runs.front().begin;
  }
  return bounds;
}

std::int64_t
CountVoxels(const Bits & bits)
{
  std::int64_t count = 0;
  std::for_each(bits.Row(0, 0), bits.Row(0, bits.GetSize()[2]), [&](Word word) {
    count += word != 0 ? static_cast<std::int64_t>(hwy::PopCount(word)) : 0;
  });
  return count;
}

double
EstimateRuns(const Bits & bits)
{
  constexpr std::int64_t step = 13;
  std::size_t            runs = 0;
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
