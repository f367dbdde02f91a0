#include "Labels/dexelLabelMorphology.h"

#include "Sweeps/Bits/dexelCoarseLevel.h"
#include "Sweeps/Envelope/dexelNearestSweep.h"
#include "Sweeps/dexelMaskMorphology.h"

#include <unordered_map>

namespace dexel::detail
{
namespace
{
/** The background that several labels gain by a dilation, and the search for which of them gains each voxel. */
class Growth
{
public:
  Growth(const LabelData & labels, const Kernel & kernel, Method method, const Task & task)
    : m_Values(labels.valueBits < MostOwnRanks ? std::vector<Label>() : ListLabels(*labels.rays, labels.type))
    , m_Seeds(m_Values.empty() ? labels.rays : Rank(*labels.rays, task.Aside()))
    , m_RankBits(CountBits(m_Values.empty() ? labels.valueBits : m_Values.size() - 1))
    , m_Kernel(kernel)
    , m_Metric(MetricOfKeys(kernel, labels.grid.box.size, m_RankBits))
    , m_Rivals(std::in_place, *m_Seeds, labels.grid.box.size, kernel, task.Aside())
  {
    // Where much is measured anyway, it is cheaper to measure all, and let the keys tell what is in reach, than to
    // sweep the mask as well. A single slice's sweep costs too little for that.
    const SharedBits labelled = GetMask(labels, task.Aside());
    if (method == Method::Auto && m_Metric.IsCeilingTight() && labels.grid.box.size[2] > 1 &&
        m_Rivals->GetContestedShare() > 0.35)
    {
      m_Gained = DilateRoughly(*labelled, kernel, task);
    }
    if (m_Gained)
    {
      m_Rivals.reset();
    }
    else
    {
      m_Gained = Dilate(*labelled, kernel, method, task);
    }
    Combine(*m_Gained, *labelled, Boolean::Difference, *m_Gained, task.Aside());
  }

  [[nodiscard]] NearestSearch
  GetSearch() const
  {
    return { { m_Seeds.get() }, m_RankBits, *m_Gained, m_Kernel, m_Metric, m_Rivals ? &*m_Rivals : nullptr };
  }

  /** [rank]; none where labels are low enough to serve as their own ranks. */
  [[nodiscard]] const std::vector<Label> &
  GetValues() const
  {
    return m_Values;
  }

private:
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
  std::optional<Rivals>            m_Rivals;
  std::optional<Bits>              m_Gained;
};

} // namespace

// On noise, which ray comes next and whether it goes on from the last run are coin tosses: hence no branches.
void
JoinApart(Ray<LabelRun> first, Ray<LabelRun> second, const std::vector<Label> & values, std::vector<LabelRun> & runs)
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
    const std::array<Label, 2> labels{ heads[0]->label, values.empty() ? heads[1]->label : values[heads[1]->label] };
    const bool                 fromSecond = heads[1]->begin < heads[0]->begin;
    const LabelRun &           next = *heads[fromSecond];
    const bool                 goesOn = (next.begin == last.end) & (labels[fromSecond] == last.label);
    a += !fromSecond;
    b += fromSecond;
    count += !goesOn;
    last = { next.begin - goesOn * (last.end - last.begin), next.end, labels[fromSecond] };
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
  const Growth     growth(labels, kernel, method, task.Step(0, 3));
  const BandedRays grown = FindNearest(growth.GetSearch(), task.Step(1, 3));
  return labels.Generate(task.Step(2, 3), [&](int row, int slice, std::vector<LabelRun> & runs) {
    JoinApart((*labels.rays)(row, slice), grown(row, slice), growth.GetValues(), runs);
  });
}

void
PaintGrowth(const LabelData & labels, const Kernel & kernel, Method method, const Pixels & pixels, const Task & task)
{
  const Growth growth(labels, kernel, method, task.Step(0, 2));
  PaintNearest(growth.GetSearch(), growth.GetValues(), Rows(pixels, labels.grid.box.size), task.Step(1, 2));
}

void
PaintGrowth(const DenseLabels & labels, const Kernel & kernel, Method method, const Pixels & pixels, const Task & task)
{
  const Bits & mask = *labels.merged.bits;
  Bits         gained = Dilate(mask, kernel, method, task.Step(0, 2));
  Combine(gained, mask, Boolean::Difference, gained, task.Aside());
  const Rows   rows(pixels, mask.GetSize());
  const int    rankBits = CountBits(labels.valueBits);
  const Metric metric = MetricOfKeys(kernel, mask.GetSize(), rankBits);
  PaintNearest({ { nullptr, &mask, &rows }, rankBits, gained, kernel, metric }, {}, rows, task.Step(1, 2));
}

// A voxel has another label in reach exactly when it has a pair of differing neighbours in reach. Walking to that label
// across slices, then rows, then along the ray, the first such pair lies on the walk: so three dilations, each with one
// dimension more, erode all the labels at once. Each need only cover what the cheaper ones have left.
Bits
Erode(LabelEdges edges, const Kernel & kernel, Method method, const Task & task)
{
  for (int axis = 2; axis >= 0; --axis)
  {
    // Each is freed once it is used, for the next result to take its memory.
    ClearReach(edges.labelled,
               Bits(std::move(edges.pairs[axis])),
               kernel.Reflected().ForPairs(axis),
               method,
               task.Step(2 - axis, 3));
  }
  return std::move(edges.labelled);
}

} // namespace dexel::detail
