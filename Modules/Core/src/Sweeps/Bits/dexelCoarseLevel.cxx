#include "Sweeps/Bits/dexelCoarseLevel.h"

#include "Storage/dexelRayBooleans.h"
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
    // The slices of a cell first, in long loops, and then its rows.
    const std::size_t words = mask.GetWordsInRow();
    std::vector<Word> plane(words * size[1]);
    for (auto slice = static_cast<std::int64_t>(first); slice < static_cast<std::int64_t>(last); ++slice)
    {
      std::transform(plane.begin(), plane.end(), mask.Row(0, slice), plane.begin(), std::bit_or<>());
    }
    for (std::int64_t top = 0; top < size[1]; top += Cell)
    {
      Word * any = &plane[top * words];
      for (std::int64_t row = top + 1; row < std::min(top + Cell, size[1]); ++row)
      {
        std::transform(any, any + words, &plane[row * words], any, std::bit_or<>());
      }
      Word * ray = cells.Row(top / Cell, static_cast<std::int64_t>(first / Cell));
      for (std::size_t cell = 0; cell < words * Cell; ++cell)
      {
        ray[cell / WordBits] |= Word{ (any[cell / Cell] >> cell % Cell * Cell & 0xff) != 0 } << cell % WordBits;
      }
    }
  });
  return cells;
}

/** The way from any voxel of one cell to any of another is that between the cells, and at most a cell's diagonal. */
double
CostOfDiagonal(const Kernel & kernel, const Index & size)
{
  double diagonal = 0;
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::int64_t steps = std::min<std::int64_t>(size[axis], Cell) - 1;
    diagonal += std::max(kernel.Cost(axis, steps), kernel.Cost(axis, -steps));
  }
  return diagonal;
}

/** The cells that the dilation plainly covers, if the kernel is large enough to tell. */
std::optional<Bits>
FindCovered(const Bits & mask, const Kernel & kernel, const Task & task)
{
  const double diagonal = CostOfDiagonal(kernel, mask.GetSize());
  if (diagonal >= 1)
  {
    return std::nullopt;
  }
  Radii left;
  for (int axis = 0; axis < 3; ++axis)
  {
    // Cells any further apart than this would cost the bit sweep more than the proof could save.
    constexpr double furthest = 48 * Cell;
    left.lower[axis] = std::min(kernel.GetRadius(axis, Lower) * (1 - std::sqrt(diagonal)), furthest);
    left.upper[axis] = std::min(kernel.GetRadius(axis, Upper) * (1 - std::sqrt(diagonal)), furthest);
  }
  return SweepBits(Coarsen(mask, task), Kernel::ForVoxels(left, { Cell, Cell, Cell }), task);
}

/** For a box that is one row high. */
bool
HoldsAll(const Bits & cells, const Box & box)
{
  for (std::int64_t slice = box.start[2]; slice < box.start[2] + box.size[2]; ++slice)
  {
    for (std::int64_t cell = box.start[0]; cell < box.start[0] + box.size[0]; ++cell)
    {
      if ((cells.Row(box.start[1], slice)[cell / WordBits] >> cell % WordBits & 1) == 0)
      {
        return false;
      }
    }
  }
  return true;
}
} // namespace

std::vector<std::vector<VoxelRun>>
FindOpenRows(const Bits & mask, const Kernel & kernel, const Box & box, const Task & task)
{
  const auto rows = static_cast<int>(box.size[1]);
  const auto covered = Overlap(box, { {}, mask.GetSize() }) == box ? FindCovered(mask, kernel, task) : std::nullopt;

  std::vector<std::vector<VoxelRun>> open;
  for (std::int64_t x = 0; x < box.size[0]; x += WordBits)
  {
    std::vector<VoxelRun> & runs = open.emplace_back();
    for (int row = 0, past = 0; row < rows; row = past)
    {
      past = covered ? std::min(row + Cell - static_cast<int>(box.start[1] + row) % Cell, rows) : rows;
      const Box column{ { box.start[0] + x, box.start[1] + row, box.start[2] },
                        { std::min<std::int64_t>(box.size[0] - x, WordBits), 1, box.size[2] } };
      if (!covered || !HoldsAll(*covered, CellsOf(column)))
      {
        Append(runs, { row, past });
      }
    }
  }
  return open;
}

std::optional<Bits>
DilateRoughly(const Bits & mask, const Kernel & kernel, const Task & task)
{
  const double diagonal = CostOfDiagonal(kernel, mask.GetSize());
  if (diagonal > 0.2)
  {
    return std::nullopt;
  }
  Radii wider;
  for (int axis = 0; axis < 3; ++axis)
  {
    wider.lower[axis] = kernel.GetRadius(axis, Lower) * (1 + std::sqrt(diagonal));
    wider.upper[axis] = kernel.GetRadius(axis, Upper) * (1 + std::sqrt(diagonal));
  }
  const Bits cells = SweepBits(Coarsen(mask, task), Kernel::ForVoxels(wider, { Cell, Cell, Cell }), task);
  Bits       rough(mask.GetSize(), Buffer::Unknown);
  ForRowBlocks(mask.GetSize(), task, [&](int slice, int firstRow, int lastRow) {
    const int words = rough.GetWordsInRow();
    for (int row = firstRow; row < lastRow; ++row)
    {
      Word * ray = rough.Row(row, slice);
      if (row > firstRow && row % Cell != 0)
      {
        std::copy_n(ray - words, words, ray);
        continue;
      }
      std::fill_n(ray, words, 0);
      const Word * held = cells.Row(row / Cell, slice / Cell);
      for (std::int64_t cell = 0; cell < cells.GetSize()[0]; ++cell)
      {
        ray[cell / Cell] |= (held[cell / WordBits] >> cell % WordBits & 1) * 0xff << cell % Cell * Cell;
      }
      ray[words - 1] &= rough.GetLastWordMask();
    }
  });
  return rough;
}

} // namespace dexel::detail
