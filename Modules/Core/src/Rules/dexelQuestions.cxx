#include "Rules/dexelQuestions.h"

#include <atomic>

namespace dexel::detail
{
namespace
{

bool
HoldsAny(const Word * first, const Word * last)
{
  return std::any_of(first, last, [](Word word) { return word != 0; });
}

} // namespace

bool
IsEmpty(const LabelData & data)
{
  if (data.rays)
  {
    return false;
  }
  // Anatomy is mostly in the middle.
  const Bits & bits = *data.bits;
  const Word * middle = bits.Row(0, bits.GetSize()[2] / 2);
  return !HoldsAny(middle, bits.Row(0, bits.GetSize()[2])) && !HoldsAny(bits.Row(0, 0), middle);
}

bool
Escapes(const LabelData & data, const Box & box, const Task & task)
{
  const Box & own = data.grid.box;
  if (std::any_of(box.size.begin(), box.size.end(), [](auto size) { return size <= 0; }))
  {
    return !IsEmpty(data);
  }
  const Box inside = Overlap(own, box);
  if (CountVoxels(inside) == 0 || inside == own)
  {
    return inside != own && !IsEmpty(data);
  }
  const auto begin = static_cast<int>(inside.start[0] - own.start[0]);
  const auto end = static_cast<int>(begin + inside.size[0]);
  const auto within = [&](int axis, std::int64_t index) {
    return index + own.start[axis] >= inside.start[axis] &&
           index + own.start[axis] < inside.start[axis] + inside.size[axis];
  };
  // A row outside the box, and one through it: the bits that lie outside.
  Bits outside({ own.size[0], 2, 1 });
  SetRun(outside.Row(1, 0), begin, end);
  Complement(outside, outside, task);

  std::atomic<bool> found{ false };
  ForRowBlocks(own.size, task, [&](int slice, int firstRow, int lastRow) {
    Word any = 0;
    for (int row = firstRow; row < lastRow && any == 0 && !found; ++row)
    {
      const bool through = within(1, row) && within(2, slice);
      if (data.rays)
      {
        const Ray<LabelRun> ray = (*data.rays)(row, slice);
        any = !ray.empty() && (!through || ray[0].begin < begin || ray[ray.size() - 1].end > end);
        continue;
      }
      const Word * words = data.bits->Row(row, slice);
      const Word * mask = outside.Row(through, 0);
      for (int word = 0; word < outside.GetWordsInRow(); ++word)
      {
        any |= words[word] & mask[word];
      }
    }
    if (any != 0)
    {
      found = true;
    }
  });
  return found;
}

} // namespace dexel::detail
