#include "Labels/dexelClosing.h"

#include "Labels/dexelContest.h"
#include "Labels/dexelLabelMorphology.h"
#include "Support/dexelText.h"
#include "Sweeps/Envelope/dexelNearestSweep.h"
#include "Sweeps/dexelMaskMorphology.h"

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

/** The voxels of one label in a box that holds them all. */
Bits
Draw(const LabelRays & rays, Label label, const Box & box, const Task & task)
{
  Bits       mask(box.size);
  const auto x = static_cast<int>(box.start[0]);
  ForRowBlocks(box.size, task, [&](int slice, int firstRow, int lastRow) {
    for (int row = firstRow; row < lastRow; ++row)
    {
      const Ray<LabelRun> ray = rays.At(row + box.start[1], slice + box.start[2]);
      const LabelRun *    run = std::partition_point(ray.begin(), ray.end(), [&](auto & one) { return one.begin < x; });
      for (; run != ray.end() && run->begin < x + box.size[0]; ++run)
      {
        if (run->label == label)
        {
          SetRun(mask.Row(row, slice), run->begin - x, run->end - x);
        }
      }
    }
  });
  return mask;
}

/** The background that several labels fill by closing, and which of them fills each voxel. */
class Filling
{
public:
  using DrawLabel = std::function<Bits(Label, const Box &, const Task &)>;

  Filling(const LabelData & labels, const Kernel & kernel, Method method, const Task & task)
    : Filling(
        *GetMask(labels, task.Aside()),
        Summarize(labels, task.Aside()),
        [&](Label label, const Box & box, const Task & part) { return Draw(*labels.rays, label, box, part); },
        kernel,
        method,
        task)
  {}

  Filling(const DenseLabels & labels, const Kernel & kernel, Method method, const Task & task)
    : Filling(
        *labels.merged.bits,
        labels.Summarize(task.Aside()),
        [&](Label label, const Box & box, const Task & part) { return labels.Draw(label, box, part); },
        kernel,
        method,
        task)
  {}

  /** Calls visit(row, run) for pieces that make up what is filled in a slice, in no order. */
  template <typename TVisit>
  void
  ForPieces(int slice, const TVisit & visit) const
  {
    const auto piece = [&](std::size_t place, int begin, int end, Label label) {
      const auto row = static_cast<std::uint32_t>(place) / m_WordsInRow;
      const auto x = static_cast<int>(place - std::size_t{ row } * m_WordsInRow) * WordBits;
      visit(static_cast<int>(row), LabelRun{ x + begin, x + end, label });
    };
    for (const Part & part : m_Parts)
    {
      const std::int64_t own = slice - part.bounds.start[2];
      for (std::size_t i = 0; own >= 0 && own < part.bounds.size[2] && i < part.claims[own].places.size(); ++i)
      {
        const std::size_t place = part.claims[own].places[i];
        const Word        sole = part.claims[own].words[i] & ~m_Contest.GetContested(slice, place);
        for (Word firsts = sole & ~(sole << 1), lasts = sole & ~(sole >> 1); firsts != 0;
             firsts &= firsts - 1, lasts &= lasts - 1)
        {
          piece(place,
                static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(firsts)),
                static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(lasts)) + 1,
                part.label);
        }
      }
    }
    m_Contest.ForWinners(slice, [&](std::size_t place, int bit, std::uint64_t key) {
      piece(place, bit, bit + 1, m_Parts[key & ((std::uint64_t{ 1 } << m_RankBits) - 1)].label);
    });
  }

  void
  Paint(const Pixels & pixels, const Task & task) const
  {
    const Rows rows(pixels, m_Size);
    ForWidth(SizeOf(pixels.type), [&](auto zero) {
      using T = decltype(zero);
      task.For(m_Size[2], [&](std::size_t slice) {
        ForPieces(static_cast<int>(slice), [&](int row, const LabelRun & run) {
          T * ray = static_cast<T *>(rows(row, static_cast<int>(slice)));
          std::fill(ray + run.begin, ray + run.end, static_cast<T>(run.label));
        });
      });
    });
  }

private:
  /** One label, and the background that its closing would fill. */
  struct Part
  {
    Label                        label;
    Box                          tight;
    Box                          bounds; // from the start of a word, so that its words are those of the image
    std::vector<Contest::Claims> claims; // [slice of the bounds]
  };

  Filling(const Bits &                      labelled,
          const std::vector<LabelSummary> & summaries,
          const DrawLabel &                 draw,
          const Kernel &                    kernel,
          Method                            method,
          const Task &                      task)
    : m_Size(labelled.GetSize())
    , m_WordsInRow(labelled.GetWordsInRow())
    , m_RankBits(CountBits(std::max<std::size_t>(summaries.size(), 1) - 1))
    , m_Metric(MetricOfKeys(kernel, m_Size, m_RankBits))
    , m_Contest(m_Size, CountBits(m_Metric.GetCeiling()) + m_RankBits)
  {
    for (const LabelSummary & summary : summaries)
    {
      Box & bounds = m_Parts.emplace_back(Part{ summary.label, summary.bounds, summary.bounds, {} }).bounds;
      bounds.size[0] += bounds.start[0] % WordBits;
      bounds.start[0] -= bounds.start[0] % WordBits;
    }
    // Labels are closed in parallel, so the steps within one report no progress of their own.
    const Task aside = task.Aside();
    ForParts(task.Step(0, 2), [&](std::size_t rank) {
      Part &     part = m_Parts[rank];
      const Bits closed = Close(draw(part.label, part.tight, aside), { {}, part.tight.size }, kernel, method, aside);
      Claim(part, Reframe(closed, Within(part.bounds, part.tight), aside), labelled, aside);
    });
    ForParts(task.Step(1, 2), [&](std::size_t rank) { Compete(rank, draw, kernel, aside); });
  }

  /** A label that spans much of the image keeps the threads busy by itself, and takes too much memory for company. */
  void
  ForParts(const Task & task, const std::function<void(std::size_t)> & body) const
  {
    std::vector<std::size_t> small;
    for (std::size_t rank = 0; rank < m_Parts.size(); ++rank)
    {
      if (2 * CountVoxels(m_Parts[rank].tight) < CountVoxels(Box{ {}, m_Size }))
      {
        small.push_back(rank);
        continue;
      }
      body(rank);
      task.Report(static_cast<double>(rank + 1 - small.size()) / static_cast<double>(m_Parts.size()));
    }
    const double done =
      1 - static_cast<double>(small.size()) / static_cast<double>(std::max<std::size_t>(m_Parts.size(), 1));
    task.Part(done, 1).For(small.size(), [&](std::size_t i) { body(small[i]); });
  }

  /** Of a word of a part's bounds. */
  [[nodiscard]] std::size_t
  PlaceOf(const Part & part, int word, int row) const
  {
    return (part.bounds.start[1] + row) * m_WordsInRow + part.bounds.start[0] / WordBits + word;
  }

  void
  Claim(Part & part, const Bits & closed, const Bits & labelled, const Task & task)
  {
    const Box & box = part.bounds;
    part.claims.resize(box.size[2]);
    task.ForRanges(
      box.size[2], 8192 / (box.size[1] * closed.GetWordsInRow()), [&](std::size_t first, std::size_t last) {
        Contest::Claims found;
        for (auto slice = static_cast<int>(first); slice < static_cast<int>(last); ++slice)
        {
          const Word * taken = labelled.Row(0, box.start[2] + slice);
          for (int row = 0; row < box.size[1]; ++row)
          {
            for (int word = 0; word < closed.GetWordsInRow(); ++word)
            {
              const std::size_t place = PlaceOf(part, word, row);
              if (const Word own = closed.Row(row, slice)[word]; own != 0 && (own & ~taken[place]) != 0)
              {
                found.places.push_back(static_cast<std::uint32_t>(place));
                found.words.push_back(own & ~taken[place]);
              }
            }
          }
          m_Contest.Claim(box.start[2] + slice, part.claims[slice] = found);
          found.places.clear();
          found.words.clear();
        }
      });
  }

  /** Measures how near one part is to the contested voxels that it would fill. */
  void
  Compete(std::size_t rank, const DrawLabel & draw, const Kernel & kernel, const Task & task)
  {
    const Part &        part = m_Parts[rank];
    const Box &         box = part.bounds;
    std::optional<Bits> wanted;
    for (int slice = 0; slice < box.size[2]; ++slice)
    {
      const Contest::Claims & claims = part.claims[slice];
      for (std::size_t i = 0; i < claims.places.size(); ++i)
      {
        if (const Word voxels = claims.words[i] & m_Contest.GetContested(box.start[2] + slice, claims.places[i]);
            voxels != 0)
        {
          const auto own = static_cast<std::uint32_t>(claims.places[i] - PlaceOf(part, 0, 0));
          (wanted ? *wanted : wanted.emplace(box.size)).Row(own / m_WordsInRow, slice)[own % m_WordsInRow] = voxels;
        }
      }
    }
    if (!wanted)
    {
      return;
    }
    const Bits seeds = draw(part.label, box, task);
    const auto offer = [&](int word, int row, int slice, Word voxels, const std::int64_t * keys) {
      m_Contest.Offer(box.start[2] + slice, PlaceOf(part, word, row), voxels, keys, rank);
    };
    VisitKeys({ { nullptr, &seeds }, m_RankBits, *wanted, kernel, m_Metric }, offer, task);
  }

  Index             m_Size;
  std::uint32_t     m_WordsInRow;
  int               m_RankBits;
  Metric            m_Metric;
  Contest           m_Contest;
  std::vector<Part> m_Parts;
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
    const Bits closed = Close(*labels.bits, bounds, kernel, method, task);
    return labels.With(Share(Reframe(closed, Within(image, bounds), aside)), labels.label);
  }

  const Filling                      filling(labels, kernel, method, task);
  std::vector<std::vector<LabelRun>> filled(image.size[1]);
  return labels.Generate(aside, [&, filled](int row, int slice, std::vector<LabelRun> & runs) mutable {
    if (row == 0)
    {
      filling.ForPieces(slice, [&](int own, const LabelRun & run) { Append(filled[own], run); });
    }
    std::sort(filled[row].begin(), filled[row].end(), [](auto & a, auto & b) { return a.begin < b.begin; });
    JoinApart((*labels.rays)(row, slice), filled[row], {}, runs);
    filled[row].clear();
  });
}

void
PaintClosing(const LabelData & labels, const Kernel & kernel, Method method, const Pixels & pixels, const Task & task)
{
  Filling(labels, kernel, method, task.Part(0, 0.9)).Paint(pixels, task.Part(0.9, 1));
}

void
PaintClosing(const DenseLabels & labels, const Kernel & kernel, Method method, const Pixels & pixels, const Task & task)
{
  Filling(labels, kernel, method, task.Part(0, 0.9)).Paint(pixels, task.Part(0.9, 1));
}

} // namespace dexel::detail
