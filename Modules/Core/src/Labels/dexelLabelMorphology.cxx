// Dilation and erosion of several labels at once, at a cost that does not follow the number of labels.
//
// To dilate, all the labels grow as one mask, and each gained voxel then gets its nearest label from the search in
// dexelNearestSweep.h. To erode, the edges between labels are dilated and removed.
#include "Labels/dexelLabelMorphology.h"

#include "Sweeps/Bits/dexelCoarseLevel.h"
#include "Sweeps/Envelope/dexelNearestSweep.h"
#include "Sweeps/dexelMaskMorphology.h"

#include <optional>
#include <unordered_map>

namespace dexel::detail
{
namespace
{
/** The search for the nearest label works on ranks, which are small numbers in the order of the labels. Labels below
 * this serve as their own ranks, which spares renumbering the runs. */
constexpr std::uint64_t MostOwnRanks = 1024;

/** Labels compete for a share of the image that rises with the radius. Above this share, measuring every voxel is
 * faster than sweeping the mask and then measuring only the contested ones. */
constexpr double MostlyContested = 0.35;

/** The background that several labels gain by a dilation, and the search for which of them gains each voxel. */
class LabelGrowth
{
public:
  LabelGrowth(const LabelData & labels, const Kernel & kernel, Method method, const Task & task)
    : m_Values(labels.valueBits < MostOwnRanks ? std::vector<Label>() : ListLabels(*labels.rays, labels.type))
    , m_Seeds(m_Values.empty() ? labels.rays : Rank(*labels.rays, task.Aside()))
    , m_RankBits(CountBits(m_Values.empty() ? labels.valueBits : m_Values.size() - 1))
    , m_Kernel(kernel)
    , m_Metric(MetricOfKeys(kernel, labels.grid.box.size, m_RankBits))
    , m_RanksInReach(std::in_place, *m_Seeds, labels.grid.box.size, kernel, task.Aside())
  {
    // If the search's keys can tell what is in reach, the mask needs to grow only roughly. That pays where most
    // voxels have to be measured anyway, but not in a single slice, whose sweep costs little.
    const SharedBits labelled = GetMask(labels, task.Aside());
    if (method == Method::Auto && m_Metric.IsCeilingTight() && labels.grid.box.size[2] > 1 &&
        m_RanksInReach->GetContestedShare() > MostlyContested)
    {
      m_Gained = DilateRoughly(*labelled, kernel, task);
    }
    if (m_Gained)
    {
      m_RanksInReach.reset();
    }
    else
    {
      m_Gained = Dilate(*labelled, kernel, method, task);
    }
    Combine(*m_Gained, *labelled, Boolean::Difference, *m_Gained, task.Aside());
  }

  /** Returns the search that finds the rank of the nearest label for each gained voxel. */
  [[nodiscard]] NearestSearch
  GetSearch() const
  {
    return {
      { m_Seeds.get() }, m_RankBits, *m_Gained, m_Kernel, m_Metric, m_RanksInReach ? &*m_RanksInReach : nullptr
    };
  }

  /** Returns the label of each rank. It is empty if the labels serve as their own ranks. */
  [[nodiscard]] const std::vector<Label> &
  GetValues() const
  {
    return m_Values;
  }

private:
  /** Returns the rays with each label replaced by its rank. */
  [[nodiscard]] std::shared_ptr<const LabelRays>
  Rank(const LabelRays & rays, const Task & task) const
  {
    std::unordered_map<Label, Label> ranks;
    for (const Label value : m_Values)
    {
      ranks.emplace(value, ranks.size());
    }
    const auto fill = [&](int row, int slice, std::vector<LabelRun> & runs) {
      for (const LabelRun & run : rays(row, slice))
      {
        runs.push_back({ run.begin, run.end, ranks.find(run.label)->second });
      }
    };
    return std::make_shared<const LabelRays>(LabelRays::Generate(rays.GetRows(), rays.GetSlices(), task, fill));
  }

  std::vector<Label>               m_Values;
  std::shared_ptr<const LabelRays> m_Seeds;
  int                              m_RankBits;
  const Kernel &                   m_Kernel;
  Metric                           m_Metric;
  std::optional<RanksInReach>      m_RanksInReach;
  std::optional<Bits>              m_Gained;
};

} // namespace

// The loop selects and counts instead of branching. On noise, the processor could not predict which ray has the next
// run, nor whether that run continues the last one.
void
MergeDisjoint(Ray<LabelRun>              first,
              Ray<LabelRun>              second,
              const std::vector<Label> & values,
              std::vector<LabelRun> &    runs)
{
  const LabelRun exhausted{ std::numeric_limits<std::int32_t>::max(), 0, 0 };
  runs.resize(first.size() + second.size());
  const LabelRun * a = first.begin();
  const LabelRun * b = second.begin();
  LabelRun         last{ 0, -1, 0 };
  std::size_t      count = 0;
  for (std::size_t left = runs.size(); left > 0; --left)
  {
    const std::array<const LabelRun *, 2> heads{ a != first.end() ? a : &exhausted,
                                                 b != second.end() ? b : &exhausted };
    const std::array<Label, 2> labels{ heads[0]->label, values.empty() ? heads[1]->label : values[heads[1]->label] };
    const bool                 fromSecond = heads[1]->begin < heads[0]->begin;
    const LabelRun &           next = *heads[fromSecond];
    const bool                 continues = (next.begin == last.end) & (labels[fromSecond] == last.label);
    a += !fromSecond;
    b += fromSecond;
    count += !continues;
    last = { next.begin - continues * (last.end - last.begin), next.end, labels[fromSecond] };
    runs[count - 1] = last;
  }
  runs.resize(count);
}

LabelData
DilateLabels(const LabelData & labels, const Kernel & kernel, Method method, const Task & task)
{
  if (labels.bits)
  {
    return labels.With(Share(Dilate(*labels.bits, kernel, method, task)), labels.label);
  }
  const LabelGrowth growth(labels, kernel, method, task.Step(0, 3));
  const BandedRays  grown = FindNearest(growth.GetSearch(), task.Step(1, 3));
  return labels.Generate(task.Step(2, 3), [&](int row, int slice, std::vector<LabelRun> & runs) {
    MergeDisjoint((*labels.rays)(row, slice), grown(row, slice), growth.GetValues(), runs);
  });
}

void
PaintGrowth(const LabelData & labels, const Kernel & kernel, Method method, const Pixels & pixels, const Task & task)
{
  assert(labels.rays);
  const LabelGrowth growth(labels, kernel, method, task.Step(0, 2));
  PaintNearest(growth.GetSearch(), growth.GetValues(), Rows(pixels, labels.grid.box.size), task.Step(1, 2));
}

// A voxel has another label in reach exactly when it has two differing neighbours in reach. To see this, walk from the
// voxel to the other label: first across slices, then across rows, and then along the ray. The whole walk is in reach,
// and the label changes at some step of it.
//
// A change across slices is met straight from the voxel, so those pairs are dilated along one axis only. Pairs across
// rows are dilated along two axes, and pairs along the rays along all three. The cheapest dilation goes first, and each
// later one covers only the bounds of what is left.
Bits
Erode(LabelEdges edges, const Kernel & kernel, Method method, const Task & task)
{
  for (int axis = 2; axis >= 0; --axis)
  {
    // Each mask of pairs is moved into a temporary, so that its memory is free for the next result.
    ClearReach(edges.labelled,
               Bits(std::move(edges.pairs[axis])),
               kernel.Reflected().ForPairs(axis),
               method,
               task.Step(2 - axis, 3));
  }
  return std::move(edges.labelled);
}

} // namespace dexel::detail
