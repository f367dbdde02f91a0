#include "Labels/dexelClosing.h"

#include "Labels/dexelLabelMorphology.h"
#include "Storage/dexelRayBooleans.h"
#include "Support/dexelText.h"
#include "Sweeps/Envelope/dexelNearestSweep.h"
#include "Sweeps/dexelMaskMorphology.h"

#include <hwy/base.h>

#include <mutex>

namespace dexel::detail
{
namespace
{
/** The closing of a mask that lies in `bounds`. A closing stays within its set's bounds, and it is given on them. */
Bits
Close(const Bits & mask, const Box & bounds, const Kernel & kernel, Method method, const Task & task)
{
  constexpr std::int64_t mostVoxels = std::int64_t{ 1 } << 35;
  const Box              padded = Grow(bounds, kernel);
  if (*std::max_element(padded.size.begin(), padded.size.end()) > MaximumAxisLength ||
      CountVoxels(padded) > std::max(mostVoxels, 8 * CountVoxels(bounds)))
  {
    throw Error(
      Text("closing by this radius needs the image padded to ", padded.size, " voxels; use a smaller radius"));
  }
  Bits outside = Dilate(mask, kernel, padded, method, task.Step(0, 2));
  Complement(outside, outside, task.Aside());
  Bits closed = Dilate(outside, kernel.Reflected(), Within(bounds, padded), method, task.Step(1, 2));
  Complement(closed, closed, task.Aside());
  return closed;
}

/** One label, and the background that its closing fills. */
struct Part
{
  Label     label;
  Box       bounds; // from the start of a word, so that its words are those of the image
  VoxelRays filled; // on the bounds
};

/** Calls visit(begin, end) for the runs of one label on a ray of a box that holds it, all counted from that box. */
template <typename TVisit>
void
ForOwnRuns(const LabelRays & rays, Label label, const Box & box, int row, int slice, const TVisit & visit)
{
  const auto          x = static_cast<int>(box.start[0]);
  const Ray<LabelRun> ray = rays.At(row + box.start[1], slice + box.start[2]);
  const LabelRun *    run = std::partition_point(ray.begin(), ray.end(), [&](auto & one) { return one.begin < x; });
  for (; run != ray.end() && run->begin < x + box.size[0]; ++run)
  {
    if (run->label == label)
    {
      visit(run->begin - x, run->end - x);
    }
  }
}

Bits
Draw(const LabelRays & rays, Label label, const Box & box, const Task & task)
{
  Bits mask(box.size);
  ForRowBlocks(box.size, task, [&](int slice, int firstRow, int lastRow) {
    for (int row = firstRow; row < lastRow; ++row)
    {
      ForOwnRuns(rays, label, box, row, slice, [&](int begin, int end) { SetRun(mask.Row(row, slice), begin, end); });
    }
  });
  return mask;
}

/** The voxels that several labels would fill, and the least key that any has offered for each. Parts may come from any
 * thread: first all their claims, then all their offers. */
class Contest
{
public:
  explicit Contest(const Index & size)
    : m_Claimed(size)
    , m_Contested(size)
    , m_Slices(size[2])
  {}

  /** `box` starts on a word. */
  void
  Claim(const Bits & voxels, const Box & box)
  {
    for (int slice = 0; slice < box.size[2]; ++slice)
    {
      const std::lock_guard lock(m_Slices[box.start[2] + slice].turn);
      for (int row = 0; row < box.size[1]; ++row)
      {
        Word * claimed = m_Claimed.Row(box.start[1] + row, box.start[2] + slice) + box.start[0] / WordBits;
        Word * contested = m_Contested.Row(box.start[1] + row, box.start[2] + slice) + box.start[0] / WordBits;
        for (int word = 0; word < voxels.GetWordsInRow(); ++word)
        {
          contested[word] |= claimed[word] & voxels.Row(row, slice)[word];
          claimed[word] |= voxels.Row(row, slice)[word];
        }
      }
    }
  }

  [[nodiscard]] const Bits &
  GetContested() const
  {
    return m_Contested;
  }

  /** `keys` has one for each voxel of the word, and those of `voxels` count. */
  void
  Offer(std::int64_t word, std::int64_t row, std::int64_t slice, Word voxels, const std::int64_t * keys)
  {
    Slice &               held = m_Slices[slice];
    const std::lock_guard lock(held.turn);
    if (held.before.empty())
    {
      std::size_t count = 0;
      std::for_each(m_Contested.Row(0, slice), m_Contested.Row(0, slice + 1), [&](Word contested) {
        held.before.push_back(count);
        count += contested != 0 ? hwy::PopCount(contested) : 0;
      });
      held.least.assign(count, std::numeric_limits<std::int64_t>::max());
    }
    std::int64_t * least = &held.least[held.before[row * m_Contested.GetWordsInRow() + word]];
    for (Word left = m_Contested.Row(row, slice)[word]; left != 0; left &= left - 1, ++least)
    {
      const std::size_t at = hwy::Num0BitsBelowLS1Bit_Nonzero64(left);
      *least = (voxels >> at & 1) != 0 ? std::min(*least, keys[at]) : *least;
    }
  }

  /** The least keys of a ray that has contested voxels, in their order. */
  [[nodiscard]] const std::int64_t *
  GetKeys(int row, int slice) const
  {
    return &m_Slices[slice].least[m_Slices[slice].before[static_cast<std::size_t>(row) * m_Contested.GetWordsInRow()]];
  }

private:
  struct Slice
  {
    std::mutex                turn;
    std::vector<std::size_t>  before; // [word]: the contested voxels before it
    std::vector<std::int64_t> least;
  };

  Bits               m_Claimed;
  Bits               m_Contested;
  std::vector<Slice> m_Slices;
};

/** Measures how near one part is to the contested voxels that it would fill, and takes those from its runs. */
void
Compete(const LabelData &   labels,
        std::vector<Part> & parts,
        std::size_t         rank,
        const Kernel &      kernel,
        Contest &           contest,
        const Task &        task)
{
  Part &      part = parts[rank];
  const Box & box = part.bounds;
  if (part.filled.CountRuns() == 0)
  {
    return;
  }
  Bits filled = ToBits(part.filled, box.size, task);
  Bits wanted = Reframe(contest.GetContested(), box, task);
  Combine(wanted, filled, Boolean::Intersection, wanted, task);
  if (CountVoxels(GetBounds(wanted, task)) == 0)
  {
    return;
  }
  Combine(filled, wanted, Boolean::Difference, filled, task);
  part.filled = ToRays(filled, task);

  const auto fill = [&](int row, int slice, std::vector<LabelRun> & runs) {
    ForOwnRuns(*labels.rays, part.label, box, row, slice, [&](int begin, int end) {
      runs.push_back({ begin, end, static_cast<Label>(rank) });
    });
  };
  const LabelRays seeds = LabelRays::Generate(part.filled.GetRows(), part.filled.GetSlices(), task, fill);
  const auto      offer = [&](int word, int row, int slice, const std::int64_t * keys) {
    contest.Offer(
      box.start[0] / WordBits + word, box.start[1] + row, box.start[2] + slice, wanted.Row(row, slice)[word], keys);
  };
  VisitKeys({ seeds, CountBits(parts.size() - 1), wanted, kernel, labels.grid.box.size }, offer, task);
}

/** The labels, and between them what each part fills alone or has won. */
LabelData
Assemble(const LabelData & labels, const std::vector<Part> & parts, const Contest & contest, const Task & task)
{
  const std::int64_t        rankMask = (std::int64_t{ 1 } << CountBits(parts.size() - 1)) - 1;
  std::vector<const Part *> inSlice;
  std::vector<VoxelRun>     contested;
  std::vector<LabelRun>     filled;
  return labels.Generate(
    task, [&, inSlice, contested, filled](int row, int slice, std::vector<LabelRun> & runs) mutable {
      if (row == 0)
      {
        inSlice.clear();
        for (const Part & part : parts)
        {
          const std::int64_t own = slice - part.bounds.start[2];
          if (own >= 0 && own < part.filled.GetSlices() && !part.filled.GetSlice(static_cast<int>(own)).empty())
          {
            inSlice.push_back(&part);
          }
        }
      }
      filled.clear();
      for (const Part * part : inSlice)
      {
        const auto x = static_cast<int>(part->bounds.start[0]);
        for (const VoxelRun & run : part->filled.At(row - part->bounds.start[1], slice - part->bounds.start[2]))
        {
          filled.push_back({ x + run.begin, x + run.end, part->label });
        }
      }
      GetRuns(contest.GetContested(), row, slice, contested);
      const std::int64_t * key = contested.empty() ? nullptr : contest.GetKeys(row, slice);
      for (const VoxelRun & run : contested)
      {
        for (int x = run.begin; x < run.end; ++x)
        {
          Append(filled, { x, x + 1, parts[*key++ & rankMask].label });
        }
      }
      std::sort(filled.begin(), filled.end(), [](const LabelRun & a, const LabelRun & b) { return a.begin < b.begin; });
      JoinApart((*labels.rays)(row, slice), filled, {}, runs);
    });
}
} // namespace

LabelData
CloseLabels(const LabelData & labels, const Kernel & kernel, Method method, const Task & task)
{
  const Box  image{ {}, labels.grid.box.size };
  const Task aside = task.Aside();
  if (labels.bits)
  {
    const Box  bounds = GetBounds(*labels.bits, aside);
    const Bits closed = Close(*labels.bits, bounds, kernel, method, task);
    return labels.With(Share(Reframe(closed, Within(image, bounds), aside)), labels.label);
  }

  const std::vector<LabelSummary> summaries = Summarize(labels, aside);
  std::vector<Part>               parts;
  for (const LabelSummary & summary : summaries)
  {
    Box & bounds = parts.emplace_back(Part{ summary.label, summary.bounds, {} }).bounds;
    bounds.size[0] += bounds.start[0] % WordBits;
    bounds.start[0] -= bounds.start[0] % WordBits;
  }

  // Labels are closed in parallel, so the steps within one report no progress of their own.
  const SharedBits labelled = GetMask(labels, aside);
  Contest          contest(image.size);
  task.Step(0, 2).For(parts.size(), [&](std::size_t rank) {
    Part &     part = parts[rank];
    const Box  tight = summaries[rank].bounds;
    const Bits closed = Close(Draw(*labels.rays, part.label, tight, aside), { {}, tight.size }, kernel, method, aside);
    Bits       filled = Reframe(closed, Within(part.bounds, tight), aside);
    Combine(filled, Reframe(*labelled, part.bounds, aside), Boolean::Difference, filled, aside);
    contest.Claim(filled, part.bounds);
    part.filled = ToRays(filled, aside);
  });
  task.Step(1, 2).For(parts.size(), [&](std::size_t rank) { Compete(labels, parts, rank, kernel, contest, aside); });
  return Assemble(labels, parts, contest, aside);
}

} // namespace dexel::detail
