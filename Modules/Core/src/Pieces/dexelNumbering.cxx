// Both functions work on whole runs, so their cost follows the surface of the labels and not their volume.
#include "Pieces/dexelNumbering.h"

#include "Pieces/dexelCleaning.h"
#include "Pieces/dexelPieceFilter.h"

#include <unordered_map>

namespace dexel::detail
{
namespace
{

PixelType
NarrowestTypeFor(std::size_t highestLabel)
{
  if (highestLabel <= UINT8_MAX)
  {
    return PixelType::UInt8;
  }
  return highestLabel <= UINT16_MAX ? PixelType::UInt16 : PixelType::UInt32;
}

/** Numbers the pieces of `labels`, whose runs are `rays`. */
template <typename TRun>
NumberedPieces
NumberRuns(const LabelData &          labels,
           const Rays<TRun> &         rays,
           Connectivity               connectivity,
           const std::array<int, 3> & order,
           const Task &               task)
{
  const Components<TRun>       components(rays, connectivity, {}, task.Part(0, 0.6));
  const std::vector<PieceSize> sizes = MeasurePieces(components, labels.grid.box.size, order);
  std::vector<std::uint32_t>   bySize(sizes.size());
  std::iota(bySize.begin(), bySize.end(), 0);
  std::sort(
    bySize.begin(), bySize.end(), [&](std::uint32_t a, std::uint32_t b) { return sizes[a].IsLargerThan(sizes[b]); });

  std::vector<std::uint32_t> numbers(sizes.size());
  std::vector<Label>         sources;
  for (const std::uint32_t piece : bySize)
  {
    sources.push_back(labels.bits ? labels.label : sizes[piece].label);
    numbers[piece] = static_cast<std::uint32_t>(sources.size());
  }

  LabelData frame = labels;
  frame.type = NarrowestTypeFor(sources.size());
  const LabelData numbered = frame.Generate(task.Part(0.6, 1), [&](int row, int slice, std::vector<LabelRun> & runs) {
    for (const TRun & run : rays(row, slice))
    {
      Append(runs, { run.begin, run.end, numbers[components.Of(run, slice)] });
    }
  });
  return { numbered.ToLabels(), std::move(sources) };
}

} // namespace

NumberedPieces
NumberPieces(const Labels &             labels,
             Connectivity               connectivity,
             const std::array<int, 3> & order,
             const Context &            context)
{
  RequireValid(Islands{ 0, 0, connectivity });
  const Task        task(context);
  const LabelData & data = LabelData::Of(labels);
  if (data.rays)
  {
    return NumberRuns(data, *data.rays, connectivity, order, task);
  }
  return NumberRuns(data, ToRays(*data.bits, task.Part(0, 0.2)), connectivity, order, task.Part(0.2, 1));
}

std::vector<LabelMoments>
MeasureLabels(const Labels & labels)
{
  const LabelData & data = LabelData::Of(labels);
  const Grid &      grid = data.grid;

  // Until the end, each centroid holds the sum of the indices of the label's voxels.
  std::unordered_map<Label, LabelMoments> byLabel;
  RayReader                               read(data);
  for (int slice = 0; slice < grid.box.size[2]; ++slice)
  {
    for (int row = 0; row < grid.box.size[1]; ++row)
    {
      for (const LabelRun & run : read(row, slice))
      {
        LabelMoments & moments = byLabel[run.label];
        const double   length = run.end - run.begin;
        moments.voxels += run.end - run.begin;
        moments.centroid[0] += length * (run.begin + run.end - 1) / 2;
        moments.centroid[1] += length * row;
        moments.centroid[2] += length * slice;
      }
    }
  }

  std::vector<LabelMoments> measured;
  for (const auto & [label, sums] : byLabel)
  {
    const auto voxels = static_cast<double>(sums.voxels);
    Vector     index{};
    for (int axis = 0; axis < 3; ++axis)
    {
      index[axis] = static_cast<double>(grid.box.start[axis]) + sums.centroid[axis] / voxels;
    }
    measured.push_back({ label, sums.voxels, voxels * VoxelVolume(grid), ToPoint(grid, index) });
  }
  std::sort(measured.begin(), measured.end(), [smaller = LabelOrder{ data.type }](const auto & a, const auto & b) {
    return smaller(a.label, b.label);
  });
  return measured;
}

} // namespace dexel::detail
