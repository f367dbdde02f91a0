// Enters each run's rank in the cells that it touches, and then spreads the ranges by the kernel's reach along each
// axis in turn. That is a running minimum and maximum over a box.
#include "Sweeps/Envelope/dexelRanksInReach.h"

#include "Support/dexelIntegerMath.h"

namespace dexel::detail
{
namespace
{
void
Include(RanksInReach::Ranks & ranks, const RanksInReach::Ranks & more)
{
  ranks = { std::min(ranks.lowest, more.lowest), std::max(ranks.highest, more.highest) };
}

/** Enters the runs of a ray of `length` voxels, each widened by `widened`, in the ray's cells. */
void
IncludeRay(Ray<LabelRun> ray, const Level & widened, int length, RanksInReach::Ranks * cells)
{
  // On noise, the first ray or two leave nothing to learn about their cells.
  if (std::all_of(cells, cells + DivideUp(length, GroupLength), [](auto & one) { return one.lowest < one.highest; }))
  {
    return;
  }
  for (const LabelRun & run : ray)
  {
    const auto rank = static_cast<std::int32_t>(run.label);

    // The loop and the line after it may enter the same cell twice. A short run then takes the same branches whether or
    // not it crosses into another cell.
    const int last = (std::min(run.end + widened.upper, length) - 1) / GroupLength;
    int       cell = std::max(run.begin - widened.lower, 0) / GroupLength;
    do
    {
      Include(cells[cell], { rank, rank });
    } while (++cell < last);
    Include(cells[last], { rank, rank });
  }
}
} // namespace

RanksInReach::RanksInReach(const LabelRays & seeds, const Index & size, const Kernel & kernel, const Task & task)
  : m_Size{ DivideUp(size[0], WordBits) * GroupsInWord, DivideUp(size[1], Height), DivideUp(size[2], Height) }
  , m_Cells(m_Size[0] * m_Size[1] * m_Size[2])
{
  // Whole cells would overstate a short reach many times over. So each run is first widened voxel by voxel, by the part
  // of the reach that is less than a cell, and only the rest is spread in cells.
  std::array<Level, 3> widened{};
  std::array<Level, 3> reaches{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto part = [&](int steps) {
      if (axis == 0)
      {
        return steps % GroupLength;
      }
      // Across rays, widening visits a ray once more for each cell that it reaches, which pays only for a short reach.
      return steps < Height / 2 ? steps : 0;
    };
    reaches[axis] = kernel.GetLevels(axis, size[axis]).back();
    widened[axis] = { part(reaches[axis].lower), part(reaches[axis].upper), 0 };
  }
  const auto rows = static_cast<int>(size[1]);
  task.ForRanges(size[2], Height, [&](std::size_t first, std::size_t last) {
    const int past = std::min(static_cast<int>(last) + widened[2].lower, seeds.GetSlices());
    for (int slice = std::max(static_cast<int>(first) - widened[2].upper, 0); slice < past; ++slice)
    {
      for (int row = 0; row < rows; ++row)
      {
        const Ray<LabelRun> ray = seeds(row, slice);
        const int           bottom = ray.empty() ? -1 : std::min(row + widened[1].upper, rows - 1);
        for (int top = std::max(row - widened[1].lower, 0) / Height * Height; top <= bottom; top += Height)
        {
          Ranks * cells = m_Cells.data() + (Along(top, static_cast<int>(first)) - m_Cells.data());
          IncludeRay(ray, widened[0], static_cast<int>(size[0]), cells);
        }
      }
    }
  });
  for (int axis = 0; axis < 3; ++axis)
  {
    const Level & reach = reaches[axis];
    Spread(axis, -1, DivideUp(reach.lower - widened[axis].lower, axis == 0 ? GroupLength : Height));
    Spread(axis, 1, DivideUp(reach.upper - widened[axis].upper, axis == 0 ? GroupLength : Height));
  }
}

double
RanksInReach::GetContestedShare() const
{
  double reached = 0;
  double contested = 0;
  for (const Ranks & ranks : m_Cells)
  {
    reached += static_cast<double>(ranks.lowest <= ranks.highest);
    contested += static_cast<double>(ranks.lowest < ranks.highest);
  }
  return contested / std::max(reached, 1.0);
}

void
RanksInReach::Spread(int axis, int sign, std::int64_t cells)
{
  const Index        strides{ 1, m_Size[0], m_Size[0] * m_Size[1] };
  const std::int64_t stride = strides[axis];
  const std::int64_t length = stride * m_Size[axis];

  // Each pass can double the distance that has been covered.
  for (std::int64_t done = 0, step = 0; done < cells; done += step)
  {
    step = std::min(done + 1, cells - done);
    const std::int64_t shift = step * stride;
    for (Ranks * line = m_Cells.data(); line != m_Cells.data() + m_Cells.size(); line += length)
    {
      for (std::int64_t i = shift; i < length; ++i)
      {
        if (sign < 0)
        {
          Include(line[i - shift], line[i]);
        }
        else
        {
          Include(line[length - 1 - i + shift], line[length - 1 - i]);
        }
      }
    }
  }
}

} // namespace dexel::detail
