// Casts a level set to rays. The cells that its surface cuts are listed once. Each ray then visits those of its column,
// and finds by trilinear interpolation where the field changes its sign.
#include "Build/dexelLevelSet.h"

#include "Mesh/dexelTopology.h"

#include <cmath>

namespace dexel::detail
{
namespace
{
/** A cube of eight nodes that the surface passes through. */
struct Cell
{
  /** The index of its lowest node. */
  std::array<int, 3> first;

  /** The field at its corners, copied so that rays need not stride through memory. Bit `axis` of the index is the step
   * along that axis. */
  std::array<std::int16_t, 8> values;
};

/** Returns the cells that have nodes both inside and outside, in the order of the nodes. */
std::vector<Cell>
ListCutCells(const LevelSet & field, const Task & task)
{
  const Index &                  size = field.size;
  const std::int64_t             up = field.GetStride(2);
  std::vector<std::vector<Cell>> layers(size[2] - 1);
  task.For(layers.size(), [&](std::size_t layer) {
    // For each square of four nodes across a row of cells, the sign bits of these say whether any of the nodes is
    // inside, and whether all are. Plain loops of such logic are vectorised by the compiler.
    const std::int64_t        length = size[0];
    std::vector<std::int16_t> any(length);
    std::vector<std::int16_t> all(length);
    for (int row = 0; row + 1 < size[1]; ++row)
    {
      const std::int16_t * value = &field.values[static_cast<std::int64_t>(layer) * up + row * length];
      std::int16_t         some = 0;
      for (std::int64_t i = 0; i < length; ++i)
      {
        any[i] = static_cast<std::int16_t>(value[i] | value[i + length] | value[i + up] | value[i + up + length]);
        some = static_cast<std::int16_t>(some | any[i]);
      }
      for (std::int64_t i = 0; some < 0 && i < length; ++i)
      {
        all[i] = static_cast<std::int16_t>(value[i] & value[i + length] & value[i + up] & value[i + up + length]);
      }
      for (int i = 0; some < 0 && i + 1 < length; ++i)
      {
        if (((any[i] | any[i + 1]) & ~(all[i] & all[i + 1])) < 0)
        {
          const std::int16_t * low = value + i;
          const std::int16_t * high = low + up;
          layers[layer].push_back(
            { { i, row, static_cast<int>(layer) },
              { low[0], low[1], low[length], low[length + 1], high[0], high[1], high[length], high[length + 1] } });
        }
      }
    }
  });
  std::vector<Cell> cells;
  for (const std::vector<Cell> & layer : layers)
  {
    cells.insert(cells.end(), layer.begin(), layer.end());
  }
  return cells;
}

/** Returns the rays along one axis. */
RealRays
CastAlong(int axis, const LevelSet & field, const std::vector<Cell> & cells, const Grid & grid, const Task & task)
{
  const int          rowAxis = RowAxis(axis);
  const int          sliceAxis = SliceAxis(axis);
  const std::int64_t rows = field.size[rowAxis];
  const Groups       columns(rows * field.size[sliceAxis], cells.size(), [&](std::size_t i, const auto & add) {
    add(cells[i].first[rowAxis] + rows * cells[i].first[sliceAxis]);
  });

  // `locate` gives the coarse node at or before a fine one, or -1 if there is none, and the weight of the next node.
  const double scale = field.step / grid.spacing[0];
  const Vector first = (1 / grid.spacing[0]) * (field.origin - grid.origin);
  const auto   locate = [&](int across, int node) {
    const double at = (node - first[across]) / scale;
    const auto whole = at >= 0 && at < static_cast<double>(field.size[across] - 1) ? static_cast<std::int64_t>(at) : -1;
    return std::pair(whole, at - static_cast<double>(whole));
  };
  const std::int64_t rowStride = field.GetStride(rowAxis);
  const std::int64_t sliceStride = field.GetStride(sliceAxis);
  const double       last = first[axis] + scale * static_cast<double>(field.size[axis] - 1);
  const auto         fill = [&](int row, int slice, std::vector<RealRun> & runs) {
    const auto before = locate(rowAxis, row);
    const auto below = locate(sliceAxis, slice);
    if (before.first < 0 || below.first < 0)
    {
      return;
    }
    const auto between = [&](const std::int16_t * value, std::int64_t toRow, std::int64_t toSlice) {
      const double lower = value[0] + before.second * (value[toRow] - value[0]);
      const double upper = value[toSlice] + before.second * (value[toSlice + toRow] - value[toSlice]);
      return lower + below.second * (upper - lower);
    };
    if (between(&field.values[before.first * rowStride + below.first * sliceStride], rowStride, sliceStride) < 0)
    {
      runs.push_back({ first[axis], last });
    }
    for (const std::uint32_t index : columns[before.first + rows * below.first])
    {
      const Cell & cell = cells[index];
      const double from = between(cell.values.data(), 1 << rowAxis, 1 << sliceAxis);
      if (const double to = between(&cell.values[1 << axis], 1 << rowAxis, 1 << sliceAxis); (from < 0) != (to < 0))
      {
        const double at = first[axis] + scale * (cell.first[axis] + from / (from - to));
        if (from < 0)
        {
          assert(!runs.empty());
          runs.back().end = at;
        }
        else
        {
          runs.push_back({ at, last });
        }
      }
    }
  };
  return RealRays::Generate(
    static_cast<int>(grid.box.size[rowAxis]), static_cast<int>(grid.box.size[sliceAxis]), task, fill);
}
} // namespace

SolidData
CastLevelSet(const LevelSet & field, const Grid & grid, const Task & task)
{
  const std::vector<Cell> cells = ListCutCells(field, task.Part(0, 0.25));
  SolidData               solid{ grid, {} };
  task.Part(0.25, 1).For(3, [&](std::size_t axis) {
    solid.rays[axis] = CastAlong(static_cast<int>(axis), field, cells, grid, task.Aside());
  });
  return solid;
}

} // namespace dexel::detail
