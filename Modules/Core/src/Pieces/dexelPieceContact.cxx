// A piece touches something if one of its runs does, so each rule is a test of a single run.
#include "Pieces/dexelPieceContact.h"

#include "Pieces/dexelPieceFilter.h"

namespace dexel::detail
{
namespace
{

enum class Touching
{
  Stay,
  Go
};

/** Keeps, or drops, the pieces that have a run for which touches(run, row, slice) is true. */
template <typename TTouches>
Labels
FilterByContact(const Labels &   labels,
                Connectivity     connectivity,
                Touching         touching,
                const TTouches & touches,
                const Task &     task)
{
  RequireValid(Islands{ 0, 0, connectivity });
  const auto choose = [&](const auto & components) {
    std::vector<std::uint8_t> stays(components.GetCount(), touching == Touching::Go);
    components.ForEachRun([&](std::uint32_t piece, const auto & run, int row, int slice) {
      if (touches(VoxelRun{ run.begin, run.end }, row, slice))
      {
        stays[piece] = touching == Touching::Stay;
      }
    });
    return stays;
  };
  return FilterPieces(LabelData::Of(labels), connectivity, choose, task).ToLabels();
}

} // namespace

Labels
KeepSeededPieces(const Labels & labels, const Labels & seeds, Connectivity connectivity, const Context & context)
{
  RequireSameVoxels(labels.GetGrid(), seeds.GetGrid());
  const Task      task(context);
  const VoxelRays seedRays = ToRays(*GetMask(LabelData::Of(seeds), task.Aside()), task.Aside());
  const auto      holdsSeed = [&](const VoxelRun & run, int row, int slice) {
    const Ray<VoxelRun> ray = seedRays(row, slice);
    const VoxelRun *    next =
      std::partition_point(ray.begin(), ray.end(), [&](const VoxelRun & seed) { return seed.end <= run.begin; });
    return next != ray.end() && next->begin < run.end;
  };
  return FilterByContact(labels, connectivity, Touching::Stay, holdsSeed, task);
}

Labels
DropBorderPieces(const Labels & labels, Connectivity connectivity, const Context & context)
{
  const Grid &  grid = labels.GetGrid();
  const Index & size = grid.box.size;
  const auto    isOnBorder = [&](const VoxelRun & run, int row, int slice) {
    return run.begin == 0 || run.end == size[0] || row == 0 || row + 1 == size[1] ||
           (grid.dimension == 3 && (slice == 0 || slice + 1 == size[2]));
  };
  return FilterByContact(labels, connectivity, Touching::Go, isOnBorder, Task(context));
}

} // namespace dexel::detail
