#include "dexelRowTables.h"

#include "dexelBits.h"

namespace dexel::detail
{
namespace
{
constexpr int Beyond = 255;

void
MakeRamps(const std::vector<Level> & levels, RowTables & tables)
{
  tables.rampCentre = std::max(tables.rayReach.lower, tables.rayReach.upper) + 2 * WordBits;
  const int centre = tables.rampCentre;
  tables.after.assign(2 * centre, Beyond);
  tables.before.assign(2 * centre, Beyond);
  for (auto level = static_cast<int>(levels.size()) - 1; level >= 0; --level)
  {
    tables.after[centre + levels[level].upper] = static_cast<std::uint8_t>(level);
    tables.before[centre - levels[level].lower] = static_cast<std::uint8_t>(level);
  }
  std::fill_n(tables.after.begin(), centre, 0);
  std::fill(tables.before.begin() + centre, tables.before.end(), 0);
}

void
MakeReach(const Kernel &             kernel,
          const std::vector<Level> & alongRay,
          const std::vector<Level> & slices,
          RowTables &                tables)
{
  tables.reach.resize((alongRay.size() + RowTables::Further - 1) / RowTables::Further);
  for (const Level & row : tables.rowLevels)
  {
    std::size_t held = slices.size();
    for (std::size_t distance = 0; distance < alongRay.size(); ++distance)
    {
      while (held > 0 && (kernel.Extent(Lower, row.cost, slices[held - 1].cost) < alongRay[distance].lower ||
                          kernel.Extent(Upper, row.cost, slices[held - 1].cost) < alongRay[distance].upper))
      {
        --held;
      }
      if (held == 0)
      {
        break;
      }
      auto & plane = tables.reach[distance / RowTables::Further];
      if (distance % RowTables::Further == 0)
      {
        plane.emplace_back();
      }
      plane.back()[distance % RowTables::Further] = static_cast<std::uint8_t>(held);
    }
  }
}

void
MakeSlices(const std::vector<Level> & levels, RowTables & tables)
{
  for (const Side side : { Lower, Upper })
  {
    tables.slices[side].resize(levels.size() / RowTables::Further + 1);
    for (std::size_t held = 1; held <= levels.size(); ++held)
    {
      const Level & level = levels[held - 1];
      // Each plane starts with a zero for fewer levels than its own, and its last entry stands in for more.
      tables.slices[side][(held - 1) / RowTables::Further][(held - 1) % RowTables::Further + 1] =
        static_cast<std::uint8_t>((side == Upper ? level.upper : level.lower) + 1);
    }
  }
}
} // namespace

std::optional<RowTables>
RowTables::Make(const Kernel & kernel, const Index & size)
{
  const std::vector<Level> alongRay = kernel.GetLevels(0, size[0]);
  const std::vector<Level> slices = kernel.GetLevels(2, size[2]);
  if (alongRay.size() >= Beyond || slices.size() >= Beyond)
  {
    return std::nullopt;
  }
  RowTables tables{};
  tables.rowLevels = kernel.GetLevels(1, size[1]);
  tables.rayReach = alongRay.back();
  tables.sliceReach = slices.back();
  MakeRamps(alongRay, tables);
  MakeReach(kernel, alongRay, slices, tables);
  if (!kernel.IsSymmetric(2))
  {
    MakeSlices(slices, tables);
  }
  return tables;
}

} // namespace dexel::detail
