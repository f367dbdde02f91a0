// Claims are settled in three stages:
// 1. Each part finds its claims as a mask within its own bounds.
// 2. Each part measures its distance to those of its claimed voxels that another label has claimed too.
// 3. A voxel that was claimed once goes to its claimant, and any other goes to the nearest of its claimants.
#include "Labels/dexelLabelClaims.h"

#include "Labels/dexelLabelMorphology.h"
#include "Sweeps/Envelope/dexelNearestSweep.h"

#include <optional>

namespace dexel::detail
{
namespace
{
/** Returns a part's bounds extended back to the start of a word, so that their words line up with the image's. */
Box
AlignedBoundsOf(const LabelPart & part)
{
  Box aligned = part.bounds;
  aligned.size[0] += part.bounds.start[0] % WordBits;
  aligned.start[0] -= part.bounds.start[0] % WordBits;
  return aligned;
}
} // namespace

LabelClaims::LabelClaims(const LabelData &         labels,
                         std::vector<LabelSummary> summaries,
                         std::vector<LabelPart>    parts,
                         const Kernel &            kernel,
                         const Rule &              rule,
                         const Task &              task)
  : m_Labels(labels)
  , m_Size(labels.grid.box.size)
  , m_WordsInRow(static_cast<std::uint32_t>(DivideUp(m_Size[0], WordBits)))
  , m_ByRank(std::move(summaries))
  , m_Parts(std::move(parts))
  , m_RankBits(CountBits(m_ByRank.size() - 1))
  , m_Metric(MetricOfKeys(kernel, m_Size, m_RankBits))
  , m_Contested(m_Size, CountBits(m_Metric.GetCeiling()) + m_RankBits)
  , m_Claims(m_Parts.size())
  , m_PartsInSlice(m_Size[2])
{
  assert(labels.rays);
  const Task       aside = task.Aside();
  const SharedBits labelled = GetMask(labels, aside);
  ForParts(m_Parts, m_Size, task.Step(0, 2), [&](std::size_t index, const Task & share) {
    const LabelPart & part = m_Parts[index];
    const Bits        claimed = rule(part, DrawPart(labels, part, part.bounds, aside), share);
    Claim(index, Reframe(claimed, Within(AlignedBoundsOf(part), part.bounds), aside), *labelled, aside);
  });
  ForParts(m_Parts, m_Size, task.Step(1, 2), [&](std::size_t index, const Task & share) {
    MeasureContested(index, kernel, share);
  });

  for (std::size_t index = 0; index < m_Parts.size(); ++index)
  {
    for (std::size_t slice = 0; slice < m_Claims[index].size(); ++slice)
    {
      if (!m_Claims[index][slice].places.empty())
      {
        m_PartsInSlice[m_Parts[index].bounds.start[2] + slice].push_back(index);
      }
    }
  }
  task.Report(1);
}

template <typename TVisit>
void
LabelClaims::ForGainedRuns(int slice, const TVisit & visit) const
{
  const auto visitBits = [&](std::size_t place, int begin, int end, Label label) {
    const auto row = static_cast<std::uint32_t>(place) / m_WordsInRow;
    const auto x = static_cast<int>(place - std::size_t{ row } * m_WordsInRow) * WordBits;
    visit(static_cast<int>(row), LabelRun{ x + begin, x + end, label });
  };
  for (const std::size_t index : m_PartsInSlice[slice])
  {
    const LabelPart &               part = m_Parts[index];
    const ContestedVoxels::Claims & claims = m_Claims[index][slice - part.bounds.start[2]];
    for (std::size_t i = 0; i < claims.places.size(); ++i)
    {
      const Word uncontested = claims.words[i] & ~m_Contested.GetContested(slice, claims.places[i]);

      // These have one bit for the first voxel of each run, and one for its last.
      Word firsts = uncontested & ~(uncontested << 1);
      Word lasts = uncontested & ~(uncontested >> 1);
      for (; firsts != 0; firsts &= firsts - 1, lasts &= lasts - 1)
      {
        visitBits(claims.places[i], LowestSetBit(firsts), LowestSetBit(lasts) + 1, part.label);
      }
    }
  }
  const std::uint64_t rankMask = (std::uint64_t{ 1 } << m_RankBits) - 1;
  m_Contested.ForWinners(slice, [&](std::size_t place, int bit, std::uint64_t key) {
    visitBits(place, bit, bit + 1, m_ByRank[key & rankMask].label);
  });
}

LabelData
LabelClaims::AddToLabels(const Task & task) const
{
  // On reaching the first row of a slice, each thread sorts what is gained in that slice into rows.
  std::vector<std::vector<LabelRun>> gained(m_Size[1]);
  return m_Labels.Generate(task, [&, gained](int row, int slice, std::vector<LabelRun> & runs) mutable {
    if (row == 0)
    {
      ForGainedRuns(slice, [&](int gainedRow, const LabelRun & run) { Append(gained[gainedRow], run); });
    }
    std::sort(gained[row].begin(), gained[row].end(), [](auto & a, auto & b) { return a.begin < b.begin; });
    MergeDisjoint((*m_Labels.rays)(row, slice), gained[row], {}, runs);
    gained[row].clear();
  });
}

void
LabelClaims::Paint(const Pixels & pixels, const Task & task) const
{
  const Rows rows(pixels, m_Size);
  ForWidth(SizeOf(pixels.type), [&](auto zero) {
    using T = decltype(zero);
    task.For(m_Size[2], [&](std::size_t slice) {
      ForGainedRuns(static_cast<int>(slice), [&](int row, const LabelRun & run) {
        T * ray = static_cast<T *>(rows(row, static_cast<int>(slice)));
        std::fill(ray + run.begin, ray + run.end, static_cast<T>(run.label));
      });
    });
  });
}

std::size_t
LabelClaims::PlaceOf(const LabelPart & part, int word, int row) const
{
  return (part.bounds.start[1] + row) * m_WordsInRow + part.bounds.start[0] / WordBits + word;
}

void
LabelClaims::Claim(std::size_t index, const Bits & claimed, const Bits & labelled, const Task & task)
{
  // A thread takes this many words at a time, which is enough to outweigh the cost of scheduling.
  constexpr std::int64_t wordsInRange = 8192;
  const LabelPart &      part = m_Parts[index];
  const Box &            box = part.bounds;
  const std::int64_t     slicesInRange = wordsInRange / (box.size[1] * claimed.GetWordsInRow());
  m_Claims[index].resize(box.size[2]);
  task.ForRanges(box.size[2], slicesInRange, [&](std::size_t first, std::size_t last) {
    ContestedVoxels::Claims found;
    for (auto slice = static_cast<int>(first); slice < static_cast<int>(last); ++slice)
    {
      const Word * taken = labelled.Row(0, box.start[2] + slice);
      for (int row = 0; row < box.size[1]; ++row)
      {
        for (int word = 0; word < claimed.GetWordsInRow(); ++word)
        {
          const std::size_t place = PlaceOf(part, word, row);
          const Word        own = claimed.Row(row, slice)[word];
          if (own != 0 && (own & ~taken[place]) != 0)
          {
            found.places.push_back(static_cast<std::uint32_t>(place));
            found.words.push_back(own & ~taken[place]);
          }
        }
      }
      m_Contested.Claim(box.start[2] + slice, found);

      // The copy takes no more memory than it needs, and `found` keeps its room for the next slice.
      m_Claims[index][slice] = found;
      found.places.clear();
      found.words.clear();
    }
  });
}

void
LabelClaims::MeasureContested(std::size_t index, const Kernel & kernel, const Task & task)
{
  const LabelPart &   part = m_Parts[index];
  const Box           box = AlignedBoundsOf(part);
  std::optional<Bits> wanted;
  for (int slice = 0; slice < box.size[2]; ++slice)
  {
    const ContestedVoxels::Claims & claims = m_Claims[index][slice];
    for (std::size_t i = 0; i < claims.places.size(); ++i)
    {
      const Word contested = claims.words[i] & m_Contested.GetContested(box.start[2] + slice, claims.places[i]);
      if (contested == 0)
      {
        continue;
      }
      if (!wanted)
      {
        wanted.emplace(box.size);
      }
      const auto fromCorner = static_cast<std::uint32_t>(claims.places[i] - PlaceOf(part, 0, 0));
      wanted->Row(fromCorner / m_WordsInRow, slice)[fromCorner % m_WordsInRow] = contested;
    }
  }
  if (!wanted)
  {
    return;
  }
  const Bits seeds = DrawPart(m_Labels, part, box, task.Aside());
  const auto offer = [&](int word, int row, int slice, Word voxels, const std::int64_t * keys) {
    m_Contested.Offer(box.start[2] + slice, PlaceOf(part, word, row), voxels, keys, part.rank);
  };
  VisitKeys({ { nullptr, &seeds }, m_RankBits, *wanted, kernel, m_Metric }, offer, task);
}

} // namespace dexel::detail
