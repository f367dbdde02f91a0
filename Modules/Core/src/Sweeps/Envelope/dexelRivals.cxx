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
} // namespace

Rivals::Rivals(const LabelRays & seeds, const Index & size, const Metric & metric, const Task & task)
  : m_Size{ CellsFor(size[0], WordBits) * GroupsInWord, CellsFor(size[1], Height), CellsFor(size[2], Height) }
  , m_Cells(m_Size[0] * m_Size[1] * m_Size[2])
{
  task.ForRanges(size[2], Height, [&](std::size_t first, std::size_t last) {
    for (auto slice = static_cast<int>(first); slice < static_cast<int>(last); ++slice)
    {
      for (int row = 0; row < size[1]; ++row)
      {
        Ranks * cells = m_Cells.data() + (Along(row, slice) - m_Cells.data());
        // On noise, the first ray or two leave nothing to learn about their cells.
        if (std::all_of(
              cells, cells + CellsFor(size[0], GroupLength), [](auto & one) { return one.lowest < one.highest; }))
        {
          continue;
        }
        for (const LabelRun & run : seeds(row, slice))
        {
          const auto rank = static_cast<std::int32_t>(run.label);
          // A short run takes no branch, whether or not it crosses into another cell.
          const int past = (run.end - 1) / GroupLength;
          int       cell = run.begin / GroupLength;
          do
          {
            Include(cells[cell], { rank, rank });
          } while (++cell < past);
          Include(cells[past], { rank, rank });
        }
      }
    }
  });
  for (int axis = 0; axis < 3; ++axis)
  {
    const Level & reach = metric.GetLevels(axis).back();
    Spread(axis, -1, CellsFor(reach.lower, axis == 0 ? GroupLength : Height));
    Spread(axis, 1, CellsFor(reach.upper, axis == 0 ? GroupLength : Height));
  }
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
