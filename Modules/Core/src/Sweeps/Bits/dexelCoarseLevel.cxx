// The coarse mask has one bit for each cell of 8 x 8 x 8 voxels, which is set if the cell holds a seed.
//
// The distance between a voxel of one cell and a voxel of another differs from the distance between the cells by at
// most a cell's diagonal. So dilating the cells by a kernel that is shorter by that diagonal gives cells that are
// surely covered. Dilating them by a kernel that is longer by it gives all the cells that may be.
#include "Sweeps/Bits/dexelCoarseLevel.h"

#include "Storage/dexelRayBooleans.h"
#include "Sweeps/Bits/dexelBitSweep.h"

#include <cmath>

namespace dexel::detail
{
namespace
{
/** The side of a cell in voxels. Along a ray, a cell is one byte of the mask. */
constexpr int  Cell = 8;
constexpr int  CellsInWord = WordBits / Cell;
constexpr Word CellMask = 0xff;

/** Returns the cells that a box of voxels touches. The box must not start below zero. */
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

/** Returns the cells that hold a voxel of the mask. */
Bits
Coarsen(const Bits & mask, const Task & task)
{
  const Index & size = mask.GetSize();
  Bits          cells(CellsOf({ {}, size }).size);
  task.ForRanges(size[2], Cell, [&](std::size_t first, std::size_t last) {
    // The slices of a layer of cells are united first, since that makes long loops. Its rows are united after that.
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
      for (std::size_t cell = 0; cell < words * CellsInWord; ++cell)
      {
        const Word voxels = (any[cell / CellsInWord] >> (cell % CellsInWord * Cell)) & CellMask;
        ray[cell / WordBits] |= Word{ voxels != 0 } << (cell % WordBits);
      }
    }
  });
  return cells;
}

/** Returns the cost of a cell's diagonal. Its square root is the diagonal as a share of the radius. */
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

/** Returns the cells that the dilation is sure to cover, or nullopt if the kernel is too small to prove any. */
std::optional<Bits>
FindCovered(const Bits & mask, const Kernel & kernel, const Task & task)
{
  const double diagonal = CostOfDiagonal(kernel, mask.GetSize());
  if (diagonal >= 1)
  {
    return std::nullopt;
  }
  Radii shorter;
  for (int axis = 0; axis < 3; ++axis)
  {
    // Cells any further apart than this would cost the bit sweep more than the proof could save.
    constexpr double furthest = 48 * Cell;
    shorter.lower[axis] = std::min(kernel.GetRadius(axis, Lower) * (1 - std::sqrt(diagonal)), furthest);
    shorter.upper[axis] = std::min(kernel.GetRadius(axis, Upper) * (1 - std::sqrt(diagonal)), furthest);
  }
  return SweepBits(Coarsen(mask, task), Kernel::ForVoxels(shorter, { Cell, Cell, Cell }), task);
}

/** Returns whether every cell of a box is set. The box is one row high. */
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
      // The rows [row, past) lie in one row of cells. With no proof, all the rows are open.
      past = rows;
      if (covered)
      {
        past = std::min(row + Cell - static_cast<int>(box.start[1] + row) % Cell, rows);
      }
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
  // At this cost, a cell's diagonal is nearly half of the radius.
  constexpr double dearestDiagonal = 0.2;
  const double     diagonal = CostOfDiagonal(kernel, mask.GetSize());
  if (diagonal > dearestDiagonal)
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

      // The rows of one cell are all the same.
      if (row > firstRow && row % Cell != 0)
      {
        std::copy_n(ray - words, words, ray);
        continue;
      }
      std::fill_n(ray, words, 0);
      const Word * held = cells.Row(row / Cell, slice / Cell);
      for (std::int64_t cell = 0; cell < cells.GetSize()[0]; ++cell)
      {
        const Word isSet = (held[cell / WordBits] >> (cell % WordBits)) & 1;
        ray[cell / CellsInWord] |= (isSet * CellMask) << (cell % CellsInWord * Cell);
      }
      ray[words - 1] &= rough.GetLastWordMask();
    }
  });
  return rough;
}

} // namespace dexel::detail
