// Each query stops at the first voxel that settles it, and reads masks a word at a time.
#include "Operations/dexelLabelQueries.h"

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
  // Runs are used only for two labels or more.
  if (data.rays)
  {
    return false;
  }
  // The search starts at the middle slice, where anatomy is most likely.
  const Bits & bits = *data.bits;
  const Word * middle = bits.Row(0, bits.GetSize()[2] / 2);
  return !HoldsAny(middle, bits.Row(0, bits.GetSize()[2])) && !HoldsAny(bits.Row(0, 0), middle);
}

bool
ReachesOutside(const LabelData & data, const Box & box, const Task & task)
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

  // These bits of a row that passes through the box lie outside it.
  Bits outside({ own.size[0], 1, 1 });
  SetRun(outside.Row(0, 0), begin, end);
  Complement(outside, outside, task);

  // Looks at the rows [firstRow, lastRow) of a slice, of which those in [top, bottom) pass through the box.
  const auto escapes = [&](int slice, int firstRow, int top, int bottom, int lastRow) {
    if (data.rays)
    {
      for (int row = firstRow; row < lastRow; ++row)
      {
        const Ray<LabelRun> ray = (*data.rays)(row, slice);
        if (!ray.empty() && (row < top || row >= bottom || ray[0].begin < begin || ray[ray.size() - 1].end > end))
        {
          return true;
        }
      }
      return false;
    }
    const Bits & bits = *data.bits;
    Word         any = 0;
    for (int word = 0; word < bits.GetWordsInRow(); ++word)
    {
      const Word mask = outside.Row(0, 0)[word];
      for (int row = top; row < bottom && mask != 0; ++row)
      {
        any |= bits.Row(row, slice)[word] & mask;
      }
    }
    return any != 0 || HoldsAny(bits.Row(firstRow, slice), bits.Row(top, slice)) ||
           HoldsAny(bits.Row(bottom, slice), bits.Row(lastRow, slice));
  };
  const Box         through = Within(inside, own);
  std::atomic<bool> found{ false };
  ForRowBlocks(own.size, task, [&](int slice, int firstRow, int lastRow) {
    const bool met = slice >= through.start[2] && slice < through.start[2] + through.size[2];
    const auto top = static_cast<int>(std::clamp<std::int64_t>(through.start[1], firstRow, lastRow));
    const auto bottom = static_cast<int>(std::clamp<std::int64_t>(through.start[1] + through.size[1], top, lastRow));
    if (!found && escapes(slice, firstRow, top, met ? bottom : top, lastRow))
    {
      found = true;
    }
  });
  return found;
}

} // namespace dexel::detail
