// Closing of a mask, and of several labels.
//
// A mask is dilated on a padded box, and the result is eroded. Several labels are closed in three stages:
// 1. Each label is closed as a mask within its own bounds, and claims the background that this would fill.
// 2. Each label measures its distance to those of its claimed voxels that another label has claimed too.
// 3. A voxel that was claimed once goes to its claimant, and any other goes to the nearest of its claimants.
#include "Labels/dexelClosing.h"

#include "Labels/dexelClusters.h"
#include "Labels/dexelContestedVoxels.h"
#include "Labels/dexelLabelMorphology.h"
#include "Support/dexelText.h"
#include "Sweeps/Envelope/dexelNearestSweep.h"
#include "Sweeps/dexelMaskMorphology.h"

#include <optional>
#include <unordered_map>

namespace dexel::detail
{
namespace
{
/** Returns the closing of a mask whose voxels all lie in `bounds`. A closing never leaves the bounds of its input, so
 * the result covers just that box. */
Bits
CloseMask(const Bits & mask, const Box & bounds, const Kernel & kernel, Method method, const Task & task)
{
  // The padded box may take 4 GB as bits. A larger one is allowed only if the input itself is nearly that large.
  constexpr std::int64_t mostVoxels = std::int64_t{ 1 } << 35;
  constexpr std::int64_t mostGrowth = 8;
  const Box              padded = Grow(bounds, kernel);
  if (*std::max_element(padded.size.begin(), padded.size.end()) > MaximumAxisLength ||
      CountVoxels(padded) > std::max(mostVoxels, mostGrowth * CountVoxels(bounds)))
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

/** What is closed alone: a whole label, or one cluster of a scattered label. */
struct Part
{
  /** The label's place among all the labels, in order of rising value. */
  std::size_t rank;

  /** The smallest box that holds the part. It holds no other voxel of the label. */
  Box bounds;

  /** The background that the part's closing would fill, for each slice of its bounds. */
  std::vector<ContestedVoxels::Claims> claims{};

  /** Returns the bounds extended back to the start of a word, so that their words line up with those of the image. */
  [[nodiscard]] Box
  GetAlignedBounds() const
  {
    Box aligned = bounds;
    aligned.size[0] += bounds.start[0] % WordBits;
    aligned.start[0] -= bounds.start[0] % WordBits;
    return aligned;
  }
};

/** Returns the parts of the labels. The cost of a part follows the volume of its bounds, so scattered labels are split
 * into clusters if their bounds add up to more than the image. */
std::vector<Part>
ListParts(const LabelData &                 labels,
          const std::vector<LabelSummary> & summaries,
          const Kernel &                    kernel,
          const Task &                      task)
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

  std::vector<Part> parts;
  const auto        isScattered = [&](Label label) { return scatteredRanks.count(label) != 0; };
  const bool        splits = scatteredVolume > static_cast<double>(CountVoxels(labels.grid.box));
  if (splits)
  {
    // A voxel is in the closing if the kernel, placed there, lies within the dilation. The kernel is connected, so two
    // clusters close alone if their dilations do not touch. That needs a gap as wide as the kernel.
    const Index gaps = Grow({ {}, { 1, 1, 1 } }, kernel).size;
    for (const Cluster & cluster : FindClusters(*labels.rays, isScattered, gaps, task))
    {
      parts.push_back({ scatteredRanks.at(cluster.label), cluster.bounds });
    }
  }
  for (std::size_t rank = 0; rank < summaries.size(); ++rank)
  {
    if (!splits || !isScattered(summaries[rank].label))
    {
      parts.push_back({ rank, summaries[rank].bounds });
    }
  }
  return parts;
}

/** The background that several labels fill by closing, and which of them fills each voxel. */
class LabelClosing
{
public:
  /** Closes labels that are held as runs. */
  LabelClosing(const LabelData & labels, const Kernel & kernel, Method method, const Task & task)
    : m_Rays(*labels.rays)
    , m_Size(labels.grid.box.size)
    , m_WordsInRow(static_cast<std::uint32_t>(DivideUp(m_Size[0], WordBits)))
    , m_Labels(Summarize(labels, task.Aside()))
    , m_RankBits(CountBits(m_Labels.size() - 1))
    , m_Metric(MetricOfKeys(kernel, m_Size, m_RankBits))
    , m_Contested(m_Size, CountBits(m_Metric.GetCeiling()) + m_RankBits)
    , m_Parts(ListParts(labels, m_Labels, kernel, task.Aside()))
    , m_PartsInSlice(m_Size[2])
  {
    // Parts are closed in parallel, so the steps within one report no progress of their own.
    const Task       aside = task.Aside();
    const SharedBits labelled = GetMask(labels, aside);
    ForParts(task.Step(0, 2), [&](Part & part) {
      const Bits closed = CloseMask(Draw(part, part.bounds, aside), { {}, part.bounds.size }, kernel, method, aside);
      Claim(part, Reframe(closed, Within(part.GetAlignedBounds(), part.bounds), aside), *labelled, aside);
    });
    ForParts(task.Step(1, 2), [&](const Part & part) { MeasureContested(part, kernel, aside); });

    for (const Part & part : m_Parts)
    {
      for (std::size_t slice = 0; slice < part.claims.size(); ++slice)
      {
        if (!part.claims[slice].places.empty())
        {
          m_PartsInSlice[part.bounds.start[2] + slice].push_back(&part);
        }
      }
    }
  }

  /** Calls visit(row, run) for runs that together make up what is filled in a slice. They come in no order. */
  template <typename TVisit>
  void
  ForFilledRuns(int slice, const TVisit & visit) const
  {
    const auto visitBits = [&](std::size_t place, int begin, int end, Label label) {
      const auto row = static_cast<std::uint32_t>(place) / m_WordsInRow;
      const auto x = static_cast<int>(place - std::size_t{ row } * m_WordsInRow) * WordBits;
      visit(static_cast<int>(row), LabelRun{ x + begin, x + end, label });
    };
    for (const Part * part : m_PartsInSlice[slice])
    {
      const ContestedVoxels::Claims & claims = part->claims[slice - part->bounds.start[2]];
      const Label                     label = m_Labels[part->rank].label;
      for (std::size_t i = 0; i < claims.places.size(); ++i)
      {
        const Word uncontested = claims.words[i] & ~m_Contested.GetContested(slice, claims.places[i]);

        // These have one bit for the first voxel of each run, and one for its last.
        Word firsts = uncontested & ~(uncontested << 1);
        Word lasts = uncontested & ~(uncontested >> 1);
        for (; firsts != 0; firsts &= firsts - 1, lasts &= lasts - 1)
        {
          visitBits(claims.places[i], LowestSetBit(firsts), LowestSetBit(lasts) + 1, label);
        }
      }
    }
    const std::uint64_t rankMask = (std::uint64_t{ 1 } << m_RankBits) - 1;
    m_Contested.ForWinners(slice, [&](std::size_t place, int bit, std::uint64_t key) {
      visitBits(place, bit, bit + 1, m_Labels[key & rankMask].label);
    });
  }

  /** Writes what is filled to integer pixels, and leaves the other pixels as they are. */
  void
  Paint(const Pixels & pixels, const Task & task) const
  {
    const Rows rows(pixels, m_Size);
    ForWidth(SizeOf(pixels.type), [&](auto zero) {
      using T = decltype(zero);
      task.For(m_Size[2], [&](std::size_t slice) {
        ForFilledRuns(static_cast<int>(slice), [&](int row, const LabelRun & run) {
          T * ray = static_cast<T *>(rows(row, static_cast<int>(slice)));
          std::fill(ray + run.begin, ray + run.end, static_cast<T>(run.label));
        });
      });
    });
  }

private:
  /** Calls body(part) for each part. Small parts run in parallel. One that spans half of the image or more runs alone,
   * since it keeps the threads busy by itself, and several at once would take too much memory. */
  void
  ForParts(const Task & task, const std::function<void(Part &)> & body)
  {
    const auto          count = static_cast<double>(m_Parts.size());
    double              done = 0;
    std::vector<Part *> smallParts;
    for (Part & part : m_Parts)
    {
      if (2 * CountVoxels(part.bounds) < CountVoxels(Box{ {}, m_Size }))
      {
        smallParts.push_back(&part);
        continue;
      }
      body(part);
      done += 1 / count;
      task.Report(done);
    }
    task.Part(done, 1).For(smallParts.size(), [&](std::size_t i) { body(*smallParts[i]); });
  }

  /** Returns the voxels of a part as a mask on `frame`, which is its bounds or its aligned bounds. */
  [[nodiscard]] Bits
  Draw(const Part & part, const Box & frame, const Task & task) const
  {
    const Label label = m_Labels[part.rank].label;
    const auto  origin = static_cast<int>(frame.start[0]);
    const auto  begin = static_cast<int>(part.bounds.start[0]);
    const auto  end = static_cast<int>(begin + part.bounds.size[0]);
    const auto  startsBefore = [begin](const LabelRun & run) { return run.begin < begin; };
    Bits        mask(frame.size);
    ForRowBlocks(frame.size, task, [&](int slice, int firstRow, int lastRow) {
      for (int row = firstRow; row < lastRow; ++row)
      {
        const Ray<LabelRun> ray = m_Rays.At(row + frame.start[1], slice + frame.start[2]);
        const LabelRun *    run = std::partition_point(ray.begin(), ray.end(), startsBefore);
        for (; run != ray.end() && run->begin < end; ++run)
        {
          if (run->label == label)
          {
            assert(run->end <= end);
            SetRun(mask.Row(row, slice), run->begin - origin, run->end - origin);
          }
        }
      }
    });
    return mask;
  }

  /** Returns the place, within a slice of the image, of a word that is counted within a part's aligned bounds. */
  [[nodiscard]] std::size_t
  PlaceOf(const Part & part, int word, int row) const
  {
    return (part.bounds.start[1] + row) * m_WordsInRow + part.bounds.start[0] / WordBits + word;
  }

  /** Claims the voxels of `closed` that are background. `closed` lies on the part's aligned bounds. */
  void
  Claim(Part & part, const Bits & closed, const Bits & labelled, const Task & task)
  {
    // A thread takes this many words at a time, which is enough to outweigh the cost of scheduling.
    constexpr std::int64_t wordsInRange = 8192;
    const Box &            box = part.bounds;
    const std::int64_t     slicesInRange = wordsInRange / (box.size[1] * closed.GetWordsInRow());
    part.claims.resize(box.size[2]);
    task.ForRanges(box.size[2], slicesInRange, [&](std::size_t first, std::size_t last) {
      ContestedVoxels::Claims found;
      for (auto slice = static_cast<int>(first); slice < static_cast<int>(last); ++slice)
      {
        const Word * taken = labelled.Row(0, box.start[2] + slice);
        for (int row = 0; row < box.size[1]; ++row)
        {
          for (int word = 0; word < closed.GetWordsInRow(); ++word)
          {
            const std::size_t place = PlaceOf(part, word, row);
            const Word        own = closed.Row(row, slice)[word];
            if (own != 0 && (own & ~taken[place]) != 0)
            {
              found.places.push_back(static_cast<std::uint32_t>(place));
              found.words.push_back(own & ~taken[place]);
            }
          }
        }
        m_Contested.Claim(box.start[2] + slice, found);

        // The copy takes no more memory than it needs, and `found` keeps its room for the next slice.
        part.claims[slice] = found;
        found.places.clear();
        found.words.clear();
      }
    });
  }

  /** Measures how near a part is to each contested voxel that it has claimed, and offers those distances. */
  void
  MeasureContested(const Part & part, const Kernel & kernel, const Task & task)
  {
    const Box           box = part.GetAlignedBounds();
    std::optional<Bits> wanted;
    for (int slice = 0; slice < box.size[2]; ++slice)
    {
      const ContestedVoxels::Claims & claims = part.claims[slice];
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
    const Bits seeds = Draw(part, box, task);
    const auto offer = [&](int word, int row, int slice, Word voxels, const std::int64_t * keys) {
      m_Contested.Offer(box.start[2] + slice, PlaceOf(part, word, row), voxels, keys, part.rank);
    };
    VisitKeys({ { nullptr, &seeds }, m_RankBits, *wanted, kernel, m_Metric }, offer, task);
  }

  const LabelRays & m_Rays;
  Index             m_Size;
  std::uint32_t     m_WordsInRow;

  /** The labels, by rank. */
  std::vector<LabelSummary> m_Labels;
  int                       m_RankBits;
  Metric                    m_Metric;
  ContestedVoxels           m_Contested;
  std::vector<Part>         m_Parts;

  /** For each slice, the parts that have claimed a voxel in it. */
  std::vector<std::vector<const Part *>> m_PartsInSlice;
};
} // namespace

LabelData
CloseLabels(const LabelData & labels, const Kernel & kernel, Method method, const Task & task)
{
  const Box  image{ {}, labels.grid.box.size };
  const Task aside = task.Aside();
  if (labels.bits)
  {
    const Box  bounds = GetBounds(*labels.bits, aside);
    const Bits closed = CloseMask(*labels.bits, bounds, kernel, method, task);
    return labels.With(Share(Reframe(closed, Within(image, bounds), aside)), labels.label);
  }

  // On reaching the first row of a slice, each thread sorts what is filled in that slice into rows.
  const LabelClosing                 closing(labels, kernel, method, task);
  std::vector<std::vector<LabelRun>> filled(image.size[1]);
  return labels.Generate(aside, [&, filled](int row, int slice, std::vector<LabelRun> & runs) mutable {
    if (row == 0)
    {
      closing.ForFilledRuns(slice, [&](int filledRow, const LabelRun & run) { Append(filled[filledRow], run); });
    }
    std::sort(filled[row].begin(), filled[row].end(), [](auto & a, auto & b) { return a.begin < b.begin; });
    MergeDisjoint((*labels.rays)(row, slice), filled[row], {}, runs);
    filled[row].clear();
  });
}

void
PaintClosing(const LabelData & labels, const Kernel & kernel, Method method, const Pixels & pixels, const Task & task)
{
  assert(labels.rays);
  LabelClosing(labels, kernel, method, task.Part(0, 0.9)).Paint(pixels, task.Part(0.9, 1));
}

} // namespace dexel::detail
