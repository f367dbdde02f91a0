// Parts come from the labels' bounds. Only where those would cost more than the image are the runs gathered and cut.
#include "Labels/dexelLabelParts.h"

#include "Labels/dexelClusters.h"

#include <unordered_map>

namespace dexel::detail
{

std::vector<LabelPart>
ListParts(const LabelData & labels, const std::vector<LabelSummary> & summaries, const Index & gaps, const Task & task)
{
  // A label counts as scattered if its bounds have a word's worth of voxels for each of its own.
  std::unordered_map<Label, std::size_t> scatteredRanks;
  double                                 scatteredVolume = 0;
  for (std::size_t rank = 0; rank < summaries.size(); ++rank)
  {
    const std::int64_t volume = CountVoxels(summaries[rank].bounds);
    if (volume > WordBits * summaries[rank].voxels)
    {
      scatteredRanks.emplace(summaries[rank].label, rank);
      scatteredVolume += static_cast<double>(volume);
    }
  }

  std::vector<LabelPart> parts;
  const auto             isScattered = [&](Label label) { return scatteredRanks.count(label) != 0; };
  const bool             splits = labels.rays && scatteredVolume > static_cast<double>(CountVoxels(labels.grid.box));
  if (splits)
  {
    for (const Cluster & cluster : FindClusters(*labels.rays, isScattered, gaps, task))
    {
      std::int64_t voxels = 0;
      for (const PlacedRun & placed : cluster.runs)
      {
        voxels += placed.run.end - placed.run.begin;
      }
      parts.push_back({ cluster.label, scatteredRanks.at(cluster.label), cluster.bounds, voxels });
    }
  }
  for (std::size_t rank = 0; rank < summaries.size(); ++rank)
  {
    const LabelSummary & summary = summaries[rank];
    if (!splits || !isScattered(summary.label))
    {
      parts.push_back({ summary.label, rank, summary.bounds, summary.voxels });
    }
  }
  return parts;
}

Bits
DrawPart(const LabelData & labels, const LabelPart & part, const Box & frame, const Task & task)
{
  assert(Overlap(part.bounds, frame) == part.bounds);
  if (labels.bits)
  {
    return Reframe(*labels.bits, frame, task);
  }
  const Box & box = part.bounds;
  const Index inFrame = Within(box, frame).start;
  const auto  origin = static_cast<int>(frame.start[0]);
  const auto  begin = static_cast<int>(box.start[0]);
  const auto  end = static_cast<int>(begin + box.size[0]);
  const auto  startsBefore = [begin](const LabelRun & run) { return run.begin < begin; };
  Bits        mask(frame.size);
  ForRowBlocks(box.size, task, [&](int slice, int firstRow, int lastRow) {
    for (int row = firstRow; row < lastRow; ++row)
    {
      const Ray<LabelRun> ray = labels.rays->At(row + box.start[1], slice + box.start[2]);
      const LabelRun *    run = std::partition_point(ray.begin(), ray.end(), startsBefore);
      for (; run != ray.end() && run->begin < end; ++run)
      {
        if (run->label == part.label)
        {
          assert(run->end <= end);
          SetRun(mask.Row(row + inFrame[1], slice + inFrame[2]), run->begin - origin, run->end - origin);
        }
      }
    }
  });
  return mask;
}

void
ForParts(const std::vector<LabelPart> &                         parts,
         const Index &                                          size,
         const Task &                                           task,
         const std::function<void(std::size_t, const Task &)> & body)
{
  std::vector<std::size_t> smallParts;
  for (std::size_t i = 0; i < parts.size(); ++i)
  {
    if (2 * CountVoxels(parts[i].bounds) < CountVoxels(Box{ {}, size }))
    {
      smallParts.push_back(i);
    }
    else
    {
      body(i, task.Step(i - smallParts.size(), parts.size()));
    }
  }
  if (!smallParts.empty())
  {
    // Parts that run side by side report no progress of their own.
    const double done = 1 - static_cast<double>(smallParts.size()) / static_cast<double>(parts.size());
    const Task   aside = task.Aside();
    task.Part(done, 1).For(smallParts.size(), [&](std::size_t i) { body(smallParts[i], aside); });
  }
}

} // namespace dexel::detail
