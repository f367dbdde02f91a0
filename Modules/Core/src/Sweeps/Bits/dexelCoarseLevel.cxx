#include "Sweeps/Bits/dexelCoarseLevel.h"

#include "Sweeps/Bits/dexelBitSweep.h"

#include <cmath>

namespace dexel::detail
{
namespace
{
/** A cell is a cube, one byte long. */
constexpr int Cell = 8;

Box
CellsOf(const Box & box)
{
  Box cells;
  for (int axis = 0; axis < 3; ++axis)
  {
    cells.start[axis] = box.start[axis] / Cell;
    cells.size[axis] = (box.start[axis] + box.size[axis] - 1) / Cell + 1 - cells.start[axis];
  }
  return cells;
}

/** The cells that hold a voxel. */
Bits
Coarsen(const Bits & mask, const Task & task)
{
  const Index & size = mask.GetSize();
  Bits          cells(CellsOf({ {}, size }).size);
  task.ForRanges(size[2], Cell, [&](std::size_t first, std::size_t last) {
    std::vector<Word> any(mask.GetWordsInRow());
    for (std::int64_t top = 0; top < size[1]; top += Cell)
    {
      std::fill(any.begin(), any.end(), 0);
      for (auto slice = static_cast<std::int64_t>(first); slice < static_cast<std::int64_t>(last); ++slice)
      {
        for (std::int64_t row = top; row < std::min(top + Cell, size[1]); ++row)
        {
          std::transform(any.begin(), any.end(), mask.Row(row, slice), any.begin(), std::bit_or<>());
        }
      }
      Word * ray = cells.Row(top / Cell, static_cast<std::int64_t>(first / Cell));
      for (std::size_t cell = 0; cell < any.size() * Cell; ++cell)
      {
        ray[cell / WordBits] |= Word{ (any[cell / Cell] >> cell % Cell * Cell & 0xff) != 0 } << cell % WordBits;
      }
    }
  });
  return cells;
}
} // namespace

bool
FillsBox(const Bits & mask, const Kernel & kernel, const Box & box, const Task & task)
{
  // The way from any voxel of one cell to any of another is that between the cells, and at most a cell's diagonal.
  const Index & size = mask.GetSize();
  double        diagonal = 0;
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::int64_t steps = std::min<std::int64_t>(size[axis], Cell) - 1;
    diagonal += std::max(kernel.Cost(axis, steps), kernel.Cost(axis, -steps));
  }
  if (diagonal >= 1 || Overlap(box, { {}, size }) != box)
  {
    return false;
  }
  Radii left;
  for (int axis = 0; axis < 3; ++axis)
  {
    // Cells any further apart than this would cost the bit sweep more than the proof could save.
    constexpr double furthest = 48 * Cell;
    left.lower[axis] = std::min(kernel.GetRadius(axis, Lower) * (1 - std::sqrt(diagonal)), furthest);
    left.upper[axis] = std::min(kernel.GetRadius(axis, Upper) * (1 - std::sqrt(diagonal)), furthest);
  }
  const Bits proven = SweepBits(Coarsen(mask, task), Kernel::ForVoxels(left, { Cell, Cell, Cell }), task);
  return CountVoxels(Reframe(proven, CellsOf(box), task), task) == CountVoxels(CellsOf(box));
}

} // namespace dexel::detail
