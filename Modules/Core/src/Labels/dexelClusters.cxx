// Finds clusters by the recursive X-Y cut of document layout analysis. The runs are projected onto an axis and cut
// wherever the projection has a wide gap, and each part is then treated in the same way.
#include "Labels/dexelClusters.h"

#include <iterator>
#include <unordered_map>

namespace dexel::detail
{
namespace
{

/** A cluster whose bounds hold no more voxels than this is not cut again. Sweeping such a box takes about as long as
 * setting up the sweep, so its parts would only cost more. */
constexpr std::int64_t SmallBoxVoxels = 1 << 13;

Box
BoxOf(const PlacedRun & placed)
{
  return { { placed.run.begin, placed.row, placed.slice }, { placed.run.end - placed.run.begin, 1, 1 } };
}

/** Returns the bounds of at least one run that are in index order. */
Box
BoundsOf(const std::vector<PlacedRun> & runs)
{
  PlacedRun first = runs.front();
  PlacedRun last = runs.back();
  for (const PlacedRun & placed : runs)
  {
    first.run.begin = std::min(first.run.begin, placed.run.begin);
    last.run.end = std::max(last.run.end, placed.run.end);
    first.row = std::min(first.row, placed.row);
    last.row = std::max(last.row, placed.row);
  }
  return { { first.run.begin, first.row, first.slice },
           { last.run.end - first.run.begin, last.row + 1 - first.row, last.slice + 1 - first.slice } };
}

/** Cuts a cluster across one axis, wherever at least `gap` neighbouring planes hold none of its runs. Appends the parts
 * to `parts`, whose bounds are left unset. Returns false, and appends nothing, if there is no such place. */
bool
CutAtGaps(const Cluster & cluster, int axis, std::int64_t gap, std::vector<Cluster> & parts)
{
  // For each plane, the furthest end of the runs that start in it, or zero if none does.
  const std::int64_t        start = cluster.bounds.start[axis];
  std::vector<std::int64_t> ends(cluster.bounds.size[axis]);
  for (const PlacedRun & placed : cluster.runs)
  {
    const Box          box = BoxOf(placed);
    const std::int64_t plane = box.start[axis] - start;
    ends[plane] = std::max(ends[plane], plane + box.size[axis]);
  }

  std::vector<std::size_t> partOfPlane(ends.size());
  std::size_t              lastPart = 0;
  std::int64_t             coveredUpTo = 0;
  for (std::int64_t plane = 0; plane < cluster.bounds.size[axis]; ++plane)
  {
    if (ends[plane] > 0 && plane - coveredUpTo >= gap)
    {
      ++lastPart;
    }
    partOfPlane[plane] = lastPart;
    coveredUpTo = std::max(coveredUpTo, ends[plane]);
  }
  if (lastPart == 0)
  {
    return false;
  }

  const std::size_t firstPart = parts.size();
  parts.resize(firstPart + lastPart + 1, Cluster{ cluster.label, {}, {} });
  for (const PlacedRun & placed : cluster.runs)
  {
    parts[firstPart + partOfPlane[BoxOf(placed).start[axis] - start]].runs.push_back(placed);
  }
  return true;
}

/** Returns the clusters of one label, given all of its runs as one cluster. */
std::vector<Cluster>
Split(Cluster whole, const Index & gaps)
{
  std::vector<Cluster> finished;
  std::vector<Cluster> waiting;
  waiting.push_back(std::move(whole));
  while (!waiting.empty())
  {
    Cluster cluster = std::move(waiting.back());
    waiting.pop_back();
    cluster.bounds = BoundsOf(cluster.runs);

    const auto cut = [&](int axis) { return CutAtGaps(cluster, axis, gaps[axis], waiting); };
    const bool wasCut = CountVoxels(cluster.bounds) > SmallBoxVoxels && (cut(2) || cut(1) || cut(0));
    if (!wasCut)
    {
      finished.push_back(std::move(cluster));
    }
  }
  return finished;
}

/** Returns one cluster for each label that is taken, with all of its runs and no bounds yet. */
std::vector<Cluster>
GatherByLabel(const LabelRays & rays, const std::function<bool(Label)> & takes, const Task & task)
{
  constexpr std::size_t                  notTaken = SIZE_MAX;
  std::vector<Cluster>                   gathered;
  std::unordered_map<Label, std::size_t> places;
  for (int slice = 0; slice < rays.GetSlices(); ++slice)
  {
    for (int row = 0; row < rays.GetRows(); ++row)
    {
      for (const LabelRun & run : rays(row, slice))
      {
        const auto [place, isNew] = places.try_emplace(run.label, notTaken);
        if (isNew && takes(run.label))
        {
          place->second = gathered.size();
          gathered.push_back({ run.label, {}, {} });
        }
        if (place->second != notTaken)
        {
          gathered[place->second].runs.push_back({ { run.begin, run.end }, row, slice });
        }
      }
    }
    task.Report((slice + 1.0) / rays.GetSlices());
  }
  return gathered;
}

} // namespace

std::vector<Cluster>
FindClusters(const LabelRays & rays, const std::function<bool(Label)> & takes, const Index & gaps, const Task & task)
{
  assert(gaps[0] > 0 && gaps[1] > 0 && gaps[2] > 0);
  std::vector<Cluster>              labels = GatherByLabel(rays, takes, task.Step(0, 2));
  std::vector<std::vector<Cluster>> byLabel(labels.size());
  task.Step(1, 2).For(labels.size(), [&](std::size_t i) { byLabel[i] = Split(std::move(labels[i]), gaps); });

  std::vector<Cluster> clusters;
  for (std::vector<Cluster> & ofLabel : byLabel)
  {
    std::move(ofLabel.begin(), ofLabel.end(), std::back_inserter(clusters));
  }
  return clusters;
}

} // namespace dexel::detail
