// Drops islands and fills holes, from the connected components of a label's runs or of the gaps between them.
#include "Pieces/dexelCleaning.h"

#include "Pieces/dexelComponents.h"
#include "Pieces/dexelFlood.h"

#include "Support/dexelText.h"

#include <cmath>
#include <tuple>
#include <unordered_map>

namespace dexel
{
using namespace detail;
namespace
{

void
RequireKnown(Connectivity connectivity)
{
  if (connectivity != Connectivity::Face && connectivity != Connectivity::Edge && connectivity != Connectivity::Corner)
  {
    throw Error(Text("--connectivity is ", static_cast<int>(connectivity), "; give 6, 18 or 26"));
  }
}

template <typename TRun>
Label
LabelOf(const TRun & run)
{
  if constexpr (std::is_same_v<TRun, LabelRun>)
  {
    return run.label;
  }
  return 1;
}

/** For each component, whether it stays. */
template <typename TRun>
std::vector<std::uint8_t>
ChoosePieces(const Components<TRun> &   components,
             const Grid &               grid,
             const Islands &            islands,
             const std::array<int, 3> & order)
{
  struct Piece
  {
    std::int64_t voxels = 0;
    std::int64_t first = MaximumVoxelCount;
    Label        label = 0;
  };
  Index strides{};
  strides[order[0]] = 1;
  strides[order[1]] = grid.box.size[order[0]];
  strides[order[2]] = strides[order[1]] * grid.box.size[order[1]];
  std::vector<Piece> pieces(components.GetCount());
  components.ForEachRun([&](std::uint32_t index, const TRun & run, int row, int slice) {
    Piece & piece = pieces[index];
    piece = { piece.voxels + run.end - run.begin,
              std::min(piece.first, run.begin * strides[0] + row * strides[1] + slice * strides[2]),
              LabelOf(run) };
  });

  // For each label, a heap of the best so far with the worst on top.
  std::unordered_map<Label, std::vector<std::uint32_t>> best;
  const auto                                            better = [&](std::uint32_t a, std::uint32_t b) {
    return std::tie(pieces[b].voxels, pieces[a].first) < std::tie(pieces[a].voxels, pieces[b].first);
  };
  const double              fewest = islands.minVolume / VoxelVolume(grid) / VolumeSlack;
  std::vector<std::uint8_t> stays(pieces.size());
  for (std::uint32_t index = 0; index < pieces.size(); ++index)
  {
    stays[index] = static_cast<double>(pieces[index].voxels) >= fewest;
    if (stays[index] && islands.largest > 0)
    {
      std::vector<std::uint32_t> & heap = best[pieces[index].label];
      heap.push_back(index);
      std::push_heap(heap.begin(), heap.end(), better);
      if (static_cast<std::int64_t>(heap.size()) > islands.largest)
      {
        std::pop_heap(heap.begin(), heap.end(), better);
        stays[heap.back()] = 0;
        heap.pop_back();
      }
    }
  }
  return stays;
}

/** The runs of each component for which takes(component) holds. */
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

/** The voxels of each component of the gaps, or 0 for one that is not to be filled. `size` is that of a box around the
 * label: whatever reaches its side also reaches the image's border. */
std::vector<std::int64_t>
MeasureHoles(const Components<VoxelRun> & gaps, const Index & size, const Grid & grid, const Holes & holes)
{
  const bool                rowsOpen = holes.perSlice != 1;
  const bool                slicesOpen = holes.perSlice != 2 && grid.dimension == 3;
  constexpr std::int64_t    open = -2 * MaximumVoxelCount;
  std::vector<std::int64_t> voxels(gaps.GetCount());
  gaps.ForEachRun([&](std::uint32_t hole, const VoxelRun & run, int row, int slice) {
    const bool outer = run.begin == 0 || run.end == size[0] || (rowsOpen && (row == 0 || row + 1 == size[1])) ||
                       (slicesOpen && (slice == 0 || slice + 1 == size[2]));
    voxels[hole] = outer ? open : voxels[hole] + run.end - run.begin;
  });
  const double most = holes.maxVolume / VoxelVolume(grid) * VolumeSlack;
  for (std::int64_t & count : voxels)
  {
    count = count > 0 && static_cast<double>(count) <= most ? count : 0;
  }
  return voxels;
}

LabelData
FillMask(const LabelData & mask, const Holes & holes, const Task & task)
{
  Bits enclosed = FindEnclosed(*mask.bits, mask.grid.dimension, holes, task.Part(0, 0.6));
  if (!std::isinf(holes.maxVolume))
  {
    const VoxelRays                 gaps = ToRays(enclosed, task.Part(0.6, 0.7));
    const Components<VoxelRun>      components(gaps, holes.connectivity, holes.perSlice, task.Part(0.7, 0.8));
    const std::vector<std::int64_t> voxels = MeasureHoles(components, enclosed.GetSize(), mask.grid, holes);
    enclosed = PaintComponents(
      enclosed.GetSize(), gaps, components, [&](std::uint32_t hole) { return voxels[hole] > 0; }, task.Part(0.8, 0.9));
  }
  Combine(enclosed, *mask.bits, Boolean::Union, enclosed, task.Part(0.9, 1));
  return mask.With(Share(std::move(enclosed)), mask.label);
}

struct PlacedRun
{
  VoxelRun run;
  int      row;
  int      slice;
};

/** A run of a hole, with the size of the whole hole. */
struct Filling
{
  PlacedRun    place;
  std::int64_t voxels;
  Label        label;
};

/** The holes of one label, which are looked for only within its bounds. Its runs are in index order. */
std::vector<Filling>
FindHoles(const std::vector<PlacedRun> & runs, Label label, const Grid & grid, const Holes & holes, const Task & task)
{
  Box box;
  for (const auto & [run, row, slice] : runs)
  {
    box = Enclose(box, { { run.begin, row, slice }, { run.end - run.begin, 1, 1 } });
  }
  const auto x = static_cast<int>(box.start[0]);
  const auto y = static_cast<int>(box.start[1]);
  const auto z = static_cast<int>(box.start[2]);
  VoxelRays  gaps(static_cast<int>(box.size[1]), static_cast<int>(box.size[2]));
  auto       next = runs.begin();
  for (int slice = 0; slice < gaps.GetSlices(); ++slice)
  {
    gaps.SetSlice(slice, [&](int row, std::vector<VoxelRun> & ray) {
      int        begin = 0;
      const auto add = [&](int end) {
        if (begin < end)
        {
          ray.push_back({ begin, end });
        }
      };
      for (; next != runs.end() && next->row == row + y && next->slice == slice + z; ++next)
      {
        add(next->run.begin - x);
        begin = next->run.end - x;
      }
      add(static_cast<int>(box.size[0]));
    });
  }
  const Components<VoxelRun>      components(gaps, holes.connectivity, holes.perSlice, task);
  const std::vector<std::int64_t> voxels = MeasureHoles(components, box.size, grid, holes);
  std::vector<Filling>            fillings;
  components.ForEachRun([&](std::uint32_t hole, const VoxelRun & run, int row, int slice) {
    if (voxels[hole] > 0)
    {
      fillings.push_back({ { { run.begin + x, run.end + x }, row + y, slice + z }, voxels[hole], label });
    }
  });
  return fillings;
}

/** The holes of every label, by slice. */
std::vector<std::vector<Filling>>
FindAllHoles(const LabelData & labels, const Holes & holes, const Task & task)
{
  const LabelRays &                                 rays = *labels.rays;
  std::unordered_map<Label, std::vector<PlacedRun>> byLabel;
  for (int slice = 0; slice < rays.GetSlices(); ++slice)
  {
    for (int row = 0; row < rays.GetRows(); ++row)
    {
      for (const LabelRun & run : rays(row, slice))
      {
        byLabel[run.label].push_back({ { run.begin, run.end }, row, slice });
      }
    }
  }
  std::vector<Label> values;
  for (const auto & [label, runs] : byLabel)
  {
    // It takes four runs to enclose a voxel, even in a slice.
    if (runs.size() >= 4)
    {
      values.push_back(label);
    }
  }
  std::vector<std::vector<Filling>> found(values.size());
  task.For(values.size(), [&](std::size_t i) {
    found[i] = FindHoles(byLabel.at(values[i]), values[i], labels.grid, holes, Task(OneThread));
  });
  std::vector<std::vector<Filling>> bySlice(rays.GetSlices());
  for (const auto & fillings : found)
  {
    for (const Filling & filling : fillings)
    {
      bySlice[filling.place.slice].push_back(filling);
    }
  }
  return bySlice;
}

LabelData
FillSeveral(const LabelData & labels, const Holes & holes, const Task & task)
{
  auto      bySlice = FindAllHoles(labels, holes, task.Part(0, 0.8));
  LabelRays filled(labels.rays->GetRows(), labels.rays->GetSlices());
  task.Part(0.8, 1).For(bySlice.size(), [&](std::size_t slice) {
    // Each ray is painted from the largest hole to the smallest, and last with the labels that were there.
    std::vector<Filling> & fillings = bySlice[slice];
    std::sort(
      fillings.begin(), fillings.end(), [smaller = LabelOrder{ labels.type }](const Filling & a, const Filling & b) {
        return a.place.row != b.place.row ? a.place.row < b.place.row
               : a.voxels != b.voxels     ? a.voxels > b.voxels
                                          : smaller(b.label, a.label);
      });
    std::vector<Label> pixels;
    auto               next = fillings.begin();
    filled.SetSlice(static_cast<int>(slice), [&](int row, std::vector<LabelRun> & runs) {
      const Ray<LabelRun> ray = (*labels.rays)(row, static_cast<int>(slice));
      if (next == fillings.end() || next->place.row != row)
      {
        runs.assign(ray.begin(), ray.end());
        return;
      }
      pixels.assign(labels.grid.box.size[0], 0);
      for (; next != fillings.end() && next->place.row == row; ++next)
      {
        std::fill(pixels.begin() + next->place.run.begin, pixels.begin() + next->place.run.end, next->label);
      }
      for (const LabelRun & run : ray)
      {
        std::fill(pixels.begin() + run.begin, pixels.begin() + run.end, run.label);
      }
      for (int x = ray[0].begin; x < ray[ray.size() - 1].end; ++x)
      {
        if (pixels[x] != 0)
        {
          Append(runs, { x, x + 1, pixels[x] });
        }
      }
    });
  });
  return labels.With(std::move(filled), task.Part(1, 1));
}

} // namespace

void
RequireValid(const Islands & islands)
{
  RequireKnown(islands.connectivity);
  if (islands.largest < 0 || !(islands.minVolume >= 0) || std::isinf(islands.minVolume))
  {
    throw Error("--largest and --min-volume must be finite, and cannot be negative");
  }
}

void
RequireValid(const Holes & holes)
{
  RequireKnown(holes.connectivity);
  if (!(holes.maxVolume >= 0))
  {
    throw Error(Text("--max-volume is ", holes.maxVolume, "; give zero or more"));
  }
  if (holes.perSlice && (*holes.perSlice < 0 || *holes.perSlice > 2))
  {
    throw Error(Text("--per-slice is ", *holes.perSlice, "; give the axis 0, 1 or 2"));
  }
}

LabelData
detail::KeepPieces(const LabelData &          labels,
                   const Islands &            islands,
                   const std::array<int, 3> & order,
                   const Task &               task)
{
  if (labels.bits)
  {
    const VoxelRays            rays = ToRays(*labels.bits, task.Part(0, 0.3));
    const Components<VoxelRun> components(rays, islands.connectivity, {}, task.Part(0.3, 0.8));
    const auto                 stays = ChoosePieces(components, labels.grid, islands, order);
    const auto                 takes = [&](std::uint32_t piece) { return stays[piece] != 0; };
    return labels.With(Share(PaintComponents(labels.grid.box.size, rays, components, takes, task.Part(0.8, 1))),
                       labels.label);
  }
  const Components<LabelRun> components(*labels.rays, islands.connectivity, {}, task.Part(0, 0.7));
  const auto                 stays = ChoosePieces(components, labels.grid, islands, order);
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

LabelData
detail::FillCavities(const LabelData & labels, const Holes & holes, const Task & task)
{
  return labels.bits ? FillMask(labels, holes, task) : FillSeveral(labels, holes, task);
}

} // namespace dexel
