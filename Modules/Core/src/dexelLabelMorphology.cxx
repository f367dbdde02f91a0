#include "dexelLabelMorphology.h"

#include "dexelKeySweep.h"
#include "dexelMaskMorphology.h"
#include "dexelRayBooleans.h"

#include <unordered_map>

namespace dexel::detail
{
namespace
{
/** Costs and ranks share a key. Costs get the same bits for any usual number of labels, so that a part of an image
 * breaks near-ties as the whole would. */
int
CostBits(int rankBits)
{
  return 61 - std::max(rankBits, 12);
}

BandedRays
Search(const LabelRays & seeds,
       const Bits &      seedMask,
       int               rankBits,
       const Bits &      wanted,
       const Kernel &    kernel,
       const Index &     image,
       std::int64_t      reported,
       const Task &      task)
{
  const Metric metric(kernel, image, CostBits(rankBits));
  const Bits   needed = Dilate(wanted, kernel.Without(0).Without(1).Reflected(), Method::Auto, task.Part(0, 0.05));
  const Bits   near = Dilate(seedMask, kernel.Without(2), Method::Auto, task.Part(0.05, 0.1));
  return SweepKeys({ seeds, rankBits, metric, wanted, needed, near, reported }, task.Part(0.1, 1));
}

/** The runs, each labelled with the place of its label among the values. */
LabelRays
Rank(const LabelRays & rays, const std::vector<Label> & values, const Task & task)
{
  std::unordered_map<Label, Label> ranks;
  for (const Label value : values)
  {
    ranks.emplace(value, ranks.size());
  }
  return LabelRays::Generate(rays.GetRows(), rays.GetSlices(), task, [&](int row, int slice, auto & runs) {
    for (const LabelRun & run : rays(row, slice))
    {
      runs.push_back({ run.begin, run.end, ranks.find(run.label)->second });
    }
  });
}

/** Marks each pair of neighbours along an axis that differ, at its voxel on the given side. */
Bits
FindEdges(const LabelRays & rays, const Index & size, int axis, Side side, const Task & task)
{
  Bits      edges(size);
  const int toOther = side == Lower ? 1 : -1;
  ForRowBlocks(size, task, [&](int slice, int firstRow, int lastRow) {
    for (int row = firstRow; row < lastRow; ++row)
    {
      Word * marks = edges.Row(row, slice);
      if (axis == 0)
      {
        for (const LabelRun & run : rays(row, slice))
        {
          for (const int x : { run.begin, run.end })
          {
            if (x > 0 && x < size[0])
            {
              SetRun(marks, x - (side == Lower), x + (side == Upper));
            }
          }
        }
        continue;
      }
      const Index other{ 0, row + (axis == 1 ? toOther : 0), slice + (axis == 2 ? toOther : 0) };
      if (other[axis] >= 0 && other[axis] < size[axis])
      {
        Overlay(rays(row, slice), rays.At(other[1], other[2]), [&](int begin, int end, auto * a, auto * b) {
          if (!a || !b || a->label != b->label)
          {
            SetRun(marks, begin, end);
          }
        });
      }
    }
  });
  return edges;
}

/** A voxel has another label in reach exactly when it has a pair of differing neighbours in reach. Walking to that
 * label across slices, then rows, then along the ray, the first such pair lies on the walk: so three dilations, each
 * with one dimension fewer, erode all the labels at once. */
Bits
ErodeSeveral(const LabelData & labels, const Kernel & kernel, Method method, const Task & task)
{
  const Index & size = labels.grid.box.size;
  const Kernel  reflected = kernel.Reflected();
  Bits          kept = ToBits(*labels.rays, size, task.Part(0, 0.1));
  for (int axis = 0; axis < 3; ++axis)
  {
    const Task part = task.Part(0.1 + 0.3 * axis, 0.4 + 0.3 * axis);
    const Bits edges = FindEdges(*labels.rays, size, axis, reflected.GetLongerSide(axis), part.Part(0, 0.3));
    const Bits lost = Dilate(edges, reflected.ForPairs(axis), method, part.Part(0.3, 0.9));
    Combine(kept, lost, Boolean::Difference, kept, part.Part(0.9, 1));
  }
  return kept;
}
} // namespace

LabelData
DilateLabels(const LabelData & labels, const Kernel & kernel, Method method, const Task & task)
{
  if (labels.bits)
  {
    return labels.With(Share(Dilate(*labels.bits, kernel, method, task)), labels.label);
  }
  const LabelRays & rays = *labels.rays;
  const SharedBits  labelled = GetMask(labels, task.Part(0, 0.05));
  Bits              gained = Dilate(*labelled, kernel, method, task.Part(0.05, 0.2));
  Combine(gained, *labelled, Boolean::Difference, gained, task.Part(0.2, 0.2));

  // Small labels serve as their own ranks.
  const bool               small = labels.valueBits < 1024;
  const std::vector<Label> values = small ? std::vector<Label>() : ListLabels(rays, labels.type);
  const LabelRays          ranked = small ? LabelRays() : Rank(rays, values, task.Part(0.2, 0.25));
  int                      rankBits = 1;
  while ((small ? labels.valueBits : values.size() - 1) >> rankBits != 0)
  {
    ++rankBits;
  }
  const std::int64_t rankMask = (std::int64_t{ 1 } << rankBits) - 1;
  const BandedRays   grown = Search(
    small ? rays : ranked, *labelled, rankBits, gained, kernel, labels.grid.box.size, rankMask, task.Part(0.25, 0.9));
  return labels.Generate(task.Part(0.9, 1), [&](int row, int slice, std::vector<LabelRun> & runs) {
    Overlay(rays(row, slice), grown(row, slice), [&](int begin, int end, const LabelRun * own, const LabelRun * taken) {
      Append(runs, { begin, end, own ? own->label : small ? taken->label : values[taken->label] });
    });
  });
}

Bits
ErodeLabels(const LabelData & labels, const Kernel & kernel, Border border, Method method, const Task & task)
{
  Bits kept = labels.bits ? Erode(*labels.bits, kernel, method, task) : ErodeSeveral(labels, kernel, method, task);
  if (border == Border::Background)
  {
    ClearBorder(kept, kernel, task.Part(1, 1));
  }
  return kept;
}

LabelRays
MeasureCosts(const Bits & seeds, const Bits & wanted, const Kernel & kernel, const Index & image, const Task & task)
{
  const VoxelRays rays = ToRays(seeds, task.Part(0, 0.1));
  const auto      ranked =
    LabelRays::Generate(rays.GetRows(), rays.GetSlices(), task.Part(0.1, 0.2), [&](int row, int slice, auto & runs) {
      for (const VoxelRun & run : rays(row, slice))
      {
        runs.push_back({ run.begin, run.end, 0 });
      }
    });
  const BandedRays costs = Search(ranked, seeds, 0, wanted, kernel, image, -1, task.Part(0.2, 0.9));
  return LabelRays::Generate(rays.GetRows(), rays.GetSlices(), task.Part(0.9, 1), [&](int row, int slice, auto & runs) {
    runs.assign(costs(row, slice).begin(), costs(row, slice).end());
  });
}

} // namespace dexel::detail
