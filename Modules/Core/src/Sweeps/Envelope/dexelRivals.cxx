#include "Sweeps/Envelope/dexelRivals.h"

namespace dexel::detail
{
namespace
{
void
Include(Rivals::Ranks & ranks, const Rivals::Ranks & more)
{
  ranks = { std::min(ranks.lowest, more.lowest), std::max(ranks.highest, more.highest) };
}

std::int64_t
CellsFor(std::int64_t voxels, int length)
{
  return (voxels + length - 1) / length;
}

void
IncludeRay(Ray<LabelRun> ray, const Level & widened, int length, Rivals::Ranks * cells)
{
  // On noise, the first ray or two leave nothing to learn about their cells.
  if (std::all_of(cells, cells + CellsFor(length, GroupLength), [](auto & one) { return one.lowest < one.highest; }))
  {
    return;
  }
  for (const LabelRun & run : ray)
  {
    const auto rank = static_cast<std::int32_t>(run.label);
    // A short run takes no branch, whether or not it crosses into another cell.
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

Rivals::Rivals(const LabelRays & seeds, const Index & size, const Kernel & kernel, const Task & task)
  : m_Size{ CellsFor(size[0], WordBits) * GroupsInWord, CellsFor(size[1], Height), CellsFor(size[2], Height) }
  , m_Cells(m_Size[0] * m_Size[1] * m_Size[2])
{
  // Whole cells would overstate a short reach many times over, so each run is widened by that much beforehand.
  std::array<Level, 3> widened{};
  std::array<Level, 3> reaches{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto    part = [&](int steps) { return axis == 0 ? steps % GroupLength : steps < Height / 2 ? steps : 0; };
    const Level & reach = reaches[axis] = kernel.GetLevels(axis, size[axis]).back();
    widened[axis] = { part(reach.lower), part(reach.upper), 0 };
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
    Spread(axis, -1, CellsFor(reach.lower - widened[axis].lower, axis == 0 ? GroupLength : Height));
    Spread(axis, 1, CellsFor(reach.upper - widened[axis].upper, axis == 0 ? GroupLength : Height));
  }
}

double
Rivals::GetContestedShare() const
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

/** Toward one side, by steps that double. */
void
Rivals::Spread(int axis, int sign, std::int64_t cells)
{
  const std::int64_t stride = axis == 0 ? 1 : axis == 1 ? m_Size[0] : m_Size[0] * m_Size[1];
  const std::int64_t length = stride * m_Size[axis];
  for (std::int64_t done = 0, step = 0; done < cells; done += step)
  {
    step = std::min(done + 1, cells - done);
    const std::int64_t shift = step * stride;
    for (Ranks * line = m_Cells.data(); line != m_Cells.data() + m_Cells.size(); line += length)
    {
      for (std::int64_t i = shift; i < length; ++i)
      {
        sign < 0 ? Include(line[i - shift], line[i]) : Include(line[length - 1 - i + shift], line[length - 1 - i]);
      }
    }
  }
}

} // namespace dexel::detail
