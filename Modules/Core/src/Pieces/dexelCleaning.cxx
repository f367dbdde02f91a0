// Removes islands and fills holes. Islands are connected components of a label's runs, and holes are connected
// components of the gaps between them.
#include "Pieces/dexelCleaning.h"

#include "Labels/dexelClusters.h"
#include "Pieces/dexelFlood.h"
#include "Pieces/dexelPieceFilter.h"
#include "Support/dexelText.h"

#include <cmath>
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
    throw Error(Compose(
      "invalid-input", OptionName{ "connectivity" }, " is ", static_cast<int>(connectivity), "; give 6, 18 or 26"));
  }
}

/** Returns, for each component, whether it passes the tests of `islands`. */
template <typename TRun>
std::vector<std::uint8_t>
ChoosePieces(const Components<TRun> &   components,
             const Grid &               grid,
             const Islands &            islands,
             const std::array<int, 3> & order)
{
  const std::vector<PieceSize> pieces = MeasurePieces(components, grid.box.size, order);

  // Each label keeps a heap of its largest pieces so far. The smallest of those is on top, ready to be dropped.
  std::unordered_map<Label, std::vector<std::uint32_t>> best;
  const auto   larger = [&](std::uint32_t a, std::uint32_t b) { return pieces[a].IsLargerThan(pieces[b]); };
  const double fewest = islands.minVolume / VoxelVolume(grid) / VolumeSlack;
  std::vector<std::uint8_t> stays(pieces.size());
  for (std::uint32_t index = 0; index < pieces.size(); ++index)
  {
    stays[index] = static_cast<double>(pieces[index].voxels) >= fewest;
    if (stays[index] && islands.largest > 0)
    {
      std::vector<std::uint32_t> & heap = best[pieces[index].label];
      heap.push_back(index);
      std::push_heap(heap.begin(), heap.end(), larger);
      if (static_cast<std::int64_t>(heap.size()) > islands.largest)
      {
        std::pop_heap(heap.begin(), heap.end(), larger);
        stays[heap.back()] = 0;
        heap.pop_back();
      }
    }
  }
  return stays;
}

/** Returns the number of voxels in each component of the gaps, or 0 for a component that is not to be filled.
 * \param size The size of the box that the gaps lie in. Whatever reaches a side of that box must be known to reach the
 *   image's border too. */
std::vector<std::int64_t>
MeasureHoles(const Components<VoxelRun> & gaps, const Index & size, const Grid & grid, const Holes & holes)
{
  // When slices are filled alone, the first and the last of them are no border.
  const bool rowsOpen = holes.perSlice != 1;
  const bool slicesOpen = holes.perSlice != 2 && grid.dimension == 3;

  // A component that reaches a side gets a count so far below zero that its other runs cannot raise it again.
  constexpr std::int64_t    open = -2 * MaximumVoxelCount;
  std::vector<std::int64_t> voxels(gaps.GetCount());
  gaps.ForEachRun([&](std::uint32_t hole, const VoxelRun & run, int row, int slice) {
    const bool onSide = run.begin == 0 || run.end == size[0] || (rowsOpen && (row == 0 || row + 1 == size[1])) ||
                        (slicesOpen && (slice == 0 || slice + 1 == size[2]));
    if (onSide)
    {
      voxels[hole] = open;
    }
    else
    {
      voxels[hole] += run.end - run.begin;
    }
  });
  const double mostVoxels = holes.maxVolume / VoxelVolume(grid) * VolumeSlack;
  for (std::int64_t & count : voxels)
  {
    if (count < 0 || static_cast<double>(count) > mostVoxels)
    {
      count = 0;
    }
  }
  return voxels;
}

/** Fills the holes of a single label. A flood finds them all, and they are numbered only if their volumes matter. */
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

/** A run of a hole, with the number of voxels in the whole hole and the label that encloses it. */
struct HoleRun
{
  PlacedRun    place;
  std::int64_t voxels;
  Label        label;
};

/** Returns the voxels of a cluster's bounds that are not in the cluster. They count from the start of the bounds. */
VoxelRays
FindGaps(const Cluster & cluster)
{
  const Box & box = cluster.bounds;
  const auto  x = static_cast<int>(box.start[0]);
  VoxelRays   gaps(static_cast<int>(box.size[1]), static_cast<int>(box.size[2]));
  auto        next = cluster.runs.begin();
  for (int slice = 0; slice < gaps.GetSlices(); ++slice)
  {
    gaps.SetSlice(slice, [&](int row, std::vector<VoxelRun> & ray) {
      int        begin = 0;
      const auto addGapUpTo = [&](int end) {
        if (begin < end)
        {
          ray.push_back({ begin, end });
        }
      };
      for (; next != cluster.runs.end() && next->row == row + box.start[1] && next->slice == slice + box.start[2];
           ++next)
      {
        addGapUpTo(next->run.begin - x);
        begin = next->run.end - x;
      }
      addGapUpTo(static_cast<int>(box.size[0]));
    });
  }
  return gaps;
}

/** Returns the holes of one cluster that are to be filled. It uses one thread. */
std::vector<HoleRun>
FindHoles(const Cluster & cluster, const Grid & grid, const Holes & holes)
{
  // It takes four runs to enclose a voxel, even within a slice.
  constexpr std::size_t fewestRuns = 4;
  if (cluster.runs.size() < fewestRuns)
  {
    return {};
  }
  const VoxelRays                 gaps = FindGaps(cluster);
  const Components<VoxelRun>      components(gaps, holes.connectivity, holes.perSlice, Task(OneThread));
  const std::vector<std::int64_t> voxels = MeasureHoles(components, cluster.bounds.size, grid, holes);

  const auto           x = static_cast<int>(cluster.bounds.start[0]);
  const auto           y = static_cast<int>(cluster.bounds.start[1]);
  const auto           z = static_cast<int>(cluster.bounds.start[2]);
  std::vector<HoleRun> found;
  components.ForEachRun([&](std::uint32_t hole, const VoxelRun & run, int row, int slice) {
    if (voxels[hole] > 0)
    {
      found.push_back({ { { run.begin + x, run.end + x }, row + y, slice + z }, voxels[hole], cluster.label });
    }
  });
  return found;
}

/** Returns the holes of every label that are to be filled, for each slice. */
std::vector<std::vector<HoleRun>>
FindAllHoles(const LabelData & labels, const Holes & holes, const Task & task)
{
  // Boxes that do not touch each other enclose nothing together, since one can walk round each of them. So every hole
  // of a label lies within one of its clusters.
  const auto                 everyLabel = [](Label) { return true; };
  const std::vector<Cluster> clusters = FindClusters(*labels.rays, everyLabel, { 1, 1, 1 }, task.Part(0, 0.3));

  std::vector<std::vector<HoleRun>> byCluster(clusters.size());
  task.Part(0.3, 1).For(clusters.size(),
                        [&](std::size_t i) { byCluster[i] = FindHoles(clusters[i], labels.grid, holes); });

  std::vector<std::vector<HoleRun>> bySlice(labels.rays->GetSlices());
  for (const std::vector<HoleRun> & found : byCluster)
  {
    for (const HoleRun & hole : found)
    {
      bySlice[hole.place.slice].push_back(hole);
    }
  }
  return bySlice;
}

/** Sorts the holes of a slice by row, and within a row into the order in which they are painted. The winner comes last:
 * that is the smallest hole, and of equal holes the one of the smaller label. */
void
SortForPainting(std::vector<HoleRun> & holes, PixelType type)
{
  std::sort(holes.begin(), holes.end(), [smaller = LabelOrder{ type }](const HoleRun & a, const HoleRun & b) {
    if (a.place.row != b.place.row)
    {
      return a.place.row < b.place.row;
    }
    if (a.voxels != b.voxels)
    {
      return a.voxels > b.voxels;
    }
    return smaller(b.label, a.label);
  });
}

/** Fills the holes of labels that are held as runs. */
LabelData
FillSeveral(const LabelData & labels, const Holes & holes, const Task & task)
{
  auto      bySlice = FindAllHoles(labels, holes, task.Part(0, 0.8));
  LabelRays filled(labels.rays->GetRows(), labels.rays->GetSlices());
  task.Part(0.8, 1).For(bySlice.size(), [&](std::size_t slice) {
    std::vector<HoleRun> & inSlice = bySlice[slice];
    SortForPainting(inSlice, labels.type);
    std::vector<Label> pixels;
    auto               next = inSlice.begin();
    filled.SetSlice(static_cast<int>(slice), [&](int row, std::vector<LabelRun> & runs) {
      const Ray<LabelRun> ray = (*labels.rays)(row, static_cast<int>(slice));
      if (next == inSlice.end() || next->place.row != row)
      {
        runs.assign(ray.begin(), ray.end());
        return;
      }

      // The ray is painted as pixels: first with its holes, and then with the labels that were there.
      pixels.assign(labels.grid.box.size[0], 0);
      for (; next != inSlice.end() && next->place.row == row; ++next)
      {
        std::fill(pixels.begin() + next->place.run.begin, pixels.begin() + next->place.run.end, next->label);
      }
      for (const LabelRun & run : ray)
      {
        std::fill(pixels.begin() + run.begin, pixels.begin() + run.end, run.label);
      }

      // A hole has its label on both sides, so it lies between the ray's first run and its last.
      assert(!ray.empty());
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
    throw Error(Compose("invalid-input",
                        OptionName{ "largest" },
                        " and ",
                        OptionName{ "min-volume" },
                        " must be finite, and cannot be negative"));
  }
}

void
RequireValid(const Holes & holes)
{
  RequireKnown(holes.connectivity);
  if (!(holes.maxVolume >= 0))
  {
    throw Error(Compose("invalid-input", OptionName{ "max-volume" }, " is ", holes.maxVolume, "; give zero or more"));
  }
  if (holes.perSlice && (*holes.perSlice < 0 || *holes.perSlice > 2))
  {
    throw Error(
      Compose("invalid-input", OptionName{ "per-slice" }, " is ", *holes.perSlice, "; give the axis 0, 1 or 2"));
  }
}

LabelData
detail::KeepPieces(const LabelData &          labels,
                   const Islands &            islands,
                   const std::array<int, 3> & order,
                   const Task &               task)
{
  const auto choose = [&](const auto & components) { return ChoosePieces(components, labels.grid, islands, order); };
  return FilterPieces(labels, islands.connectivity, choose, task);
}

LabelData
detail::FillCavities(const LabelData & labels, const Holes & holes, const Task & task)
{
  assert(holes.perSlice != 0);
  return labels.bits ? FillMask(labels, holes, task) : FillSeveral(labels, holes, task);
}

} // namespace dexel
