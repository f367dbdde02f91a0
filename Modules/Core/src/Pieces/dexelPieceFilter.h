// Measures the connected components of a label image, which we call pieces, and keeps the ones that a rule chooses.
#ifndef dexelPieceFilter_h
#define dexelPieceFilter_h

#include "Pieces/dexelComponents.h"
#include "Storage/dexelLabelData.h"

#include <tuple>

namespace dexel::detail
{

/** What pieces are ordered by. */
struct PieceSize
{
  std::int64_t voxels = 0;

  /** The place of the piece's first voxel in the index order that breaks ties. */
  std::int64_t first = MaximumVoxelCount;

  /** The piece's label. The pieces of a mask all have label 1. */
  Label label = 1;

  /** Of two pieces with as many voxels, the one that comes first counts as the larger. */
  [[nodiscard]] bool
  IsLargerThan(const PieceSize & other) const
  {
    return std::tie(other.voxels, first) < std::tie(voxels, other.first);
  }
};

/** Returns the size of each component in an image of `size` voxels. `order` lists the axes from the fastest to the
 * slowest of the index order that breaks ties. */
template <typename TRun>
std::vector<PieceSize>
MeasurePieces(const Components<TRun> & components, const Index & size, const std::array<int, 3> & order)
{
  Index strides{};
  strides[order[0]] = 1;
  strides[order[1]] = size[order[0]];
  strides[order[2]] = strides[order[1]] * size[order[1]];
  std::vector<PieceSize> pieces(components.GetCount());
  components.ForEachRun([&](std::uint32_t index, const TRun & run, int row, int slice) {
    PieceSize & piece = pieces[index];
    piece.voxels += run.end - run.begin;
    piece.first = std::min(piece.first, run.begin * strides[0] + row * strides[1] + slice * strides[2]);
    if constexpr (std::is_same_v<TRun, LabelRun>)
    {
      piece.label = run.label;
    }
  });
  return pieces;
}

/** Returns a mask of the components for which takes(component) is true. */
template <typename TTake>
Bits
PaintComponents(const Index &                size,
                const VoxelRays &            rays,
                const Components<VoxelRun> & components,
                const TTake &                takes,
                const Task &                 task)
{
  Bits bits(size);
  ForRowBlocks(size, task, [&](int slice, int firstRow, int lastRow) {
    for (int row = firstRow; row < lastRow; ++row)
    {
      for (const VoxelRun & run : rays(row, slice))
      {
        if (takes(components.Of(run, slice)))
        {
          SetRun(bits.Row(row, slice), run.begin, run.end);
        }
      }
    }
  });
  return bits;
}

/** Returns the labels with only some of their pieces. choose(components) is given Components of either kind of run, and
 * returns a vector that is not zero for each component that stays. */
template <typename TChoose>
LabelData
FilterPieces(const LabelData & labels, Connectivity connectivity, const TChoose & choose, const Task & task)
{
  if (labels.bits)
  {
    const VoxelRays            rays = ToRays(*labels.bits, task.Part(0, 0.3));
    const Components<VoxelRun> components(rays, connectivity, {}, task.Part(0.3, 0.8));
    const auto                 stays = choose(components);
    const auto                 takes = [&](std::uint32_t piece) { return stays[piece] != 0; };
    return labels.With(Share(PaintComponents(labels.grid.box.size, rays, components, takes, task.Part(0.8, 1))),
                       labels.label);
  }
  const Components<LabelRun> components(*labels.rays, connectivity, {}, task.Part(0, 0.7));
  const auto                 stays = choose(components);
  return labels.Generate(task.Part(0.7, 1), [&](int row, int slice, std::vector<LabelRun> & runs) {
    for (const LabelRun & run : (*labels.rays)(row, slice))
    {
      if (stays[components.Of(run, slice)] != 0)
      {
        runs.push_back(run);
      }
    }
  });
}

} // namespace dexel::detail

#endif
