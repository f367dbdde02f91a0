#include "Labels/dexelLabelMorphology.h"

#include "Labels/dexelLabelEdges.h"
#include "Labels/dexelLabelPixels.h"
#include "Sweeps/dexelKeySweep.h"
#include "Sweeps/dexelMaskMorphology.h"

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

/** Sets `runs` to those of two rays that do not overlap, with labelOf applied to the second's labels. On noise, which
 * ray comes next and whether it goes on from the last run are coin tosses: hence no branches. */
template <typename TLabelOf>
void
JoinApart(Ray<LabelRun> first, Ray<LabelRun> second, std::vector<LabelRun> & runs, const TLabelOf & labelOf)
{
  const LabelRun none{ std::numeric_limits<std::int32_t>::max(), 0, 0 };
  runs.resize(first.size() + second.size());
  const LabelRun * a = first.begin();
  const LabelRun * b = second.begin();
  LabelRun         last{ 0, -1, 0 };
  std::size_t      count = 0;
  for (std::size_t left = runs.size(); left > 0; --left)
  {
    const std::array<const LabelRun *, 2> heads{ a != first.end() ? a : &none, b != second.end() ? b : &none };
    const std::array<Label, 2>            labels{ heads[0]->label, labelOf(heads[1]->label) };
    const bool                            fromSecond = heads[1]->begin < heads[0]->begin;
    const LabelRun &                      next = *heads[fromSecond];
    const bool                            goesOn = (next.begin == last.end) & (labels[fromSecond] == last.label);
    a += !fromSecond;
    b += fromSecond;
    count += !goesOn;
    last = { next.begin - goesOn * (last.end - last.begin), next.end, labels[fromSecond] };
    runs[count - 1] = last;
  }
  runs.resize(count);
}

/** A voxel has another label in reach exactly when it has a pair of differing neighbours in reach. Walking to that
 * label across slices, then rows, then along the ray, the first such pair lies on the walk: so three dilations, each
 * with one dimension fewer, erode all the labels at once. */
Bits
ErodeSeveral(LabelEdges edges, const Kernel & reflected, Method method, const Task & task)
{
  for (int axis = 0; axis < 3; ++axis)
  {
    const Task part = task.Part(axis / 3.0, (axis + 1) / 3.0);
    // Each is freed once it is used, for the next result to take its memory.
    const Bits lost = Dilate(Bits(std::move(edges.pairs[axis])), reflected.ForPairs(axis), method, part.Part(0, 0.9));
    Combine(edges.labelled, lost, Boolean::Difference, edges.labelled, part.Part(0.9, 1));
  }
  return std::move(edges.labelled);
}

Bits
ErodeFromBorder(Bits kept, const Kernel & kernel, Border border, const Task & task)
{
  if (border == Border::Background)
  {
    ClearBorder(kept, kernel, task.Part(1, 1));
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
    JoinApart(rays(row, slice), grown(row, slice), runs, [&](Label rank) { return small ? rank : values[rank]; });
  });
}

Bits
ErodeLabels(const LabelData & labels, const Kernel & kernel, Border border, Method method, const Task & task)
{
  const Kernel reflected = kernel.Reflected();
  Bits         kept = labels.bits
                        ? Erode(*labels.bits, kernel, method, task)
                        : ErodeSeveral(FindEdges(labels, reflected, task.Part(0, 0.25)), reflected, method, task.Part(0.25, 1));
  return ErodeFromBorder(std::move(kept), kernel, border, task);
}

LabelData
ErodePixels(const ConstPixels & pixels,
            const Grid &        grid,
            const Kernel &      kernel,
            Border              border,
            Method              method,
            const Task &        task)
{
  const Kernel reflected = kernel.Reflected();
  Bits         kept = ErodeSeveral(
    FindEdges(pixels, grid.box.size, reflected, task.Part(0, 0.4)), reflected, method, task.Part(0.4, 0.9));
  return ReadWithin(
    pixels, grid, ErodeFromBorder(std::move(kept), kernel, border, task.Part(0.9, 0.9)), task.Part(0.9, 1));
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
