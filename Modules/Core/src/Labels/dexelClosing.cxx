#include "Labels/dexelClosing.h"

#include "Labels/dexelLabelMorphology.h"
#include "Support/dexelText.h"
#include "Sweeps/dexelMaskMorphology.h"

#include <tuple>
#include <unordered_map>
#include <utility>

namespace dexel::detail
{
namespace
{
/** The closing of what the mask has in `bounds`. A closing stays within its set's bounds, and it is given on them. */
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
  const Bits dilated = Dilate(Reframe(mask, padded, task.Part(0, 0.05)), kernel, method, task.Part(0.05, 0.5));
  return Reframe(Erode(dilated, kernel, method, task.Part(0.5, 0.95)), Within(bounds, padded), task.Part(0.95, 1));
}

struct PlacedRun
{
  int          slice;
  int          row;
  int          begin;
  int          end;
  std::int64_t cost;
  std::size_t  part;
};

/** One label, on its own bounds. */
struct Part
{
  Label                  label;
  Box                    bounds;
  std::vector<PlacedRun> runs;
  std::vector<PlacedRun> filled;

  [[nodiscard]] Bits
  Draw(const std::vector<PlacedRun> & which) const
  {
    Bits bits(bounds.size);
    for (const PlacedRun & run : which)
    {
      const auto x = static_cast<int>(bounds.start[0]);
      SetRun(bits.Row(run.row - bounds.start[1], run.slice - bounds.start[2]), run.begin - x, run.end - x);
    }
    return bits;
  }

  /** Lists runs that are given on the bounds, at their places in the image. */
  template <typename TRun>
  void
  Place(const Rays<TRun> & rays, std::size_t part, std::vector<PlacedRun> & list) const
  {
    const auto [x, y, z] = std::array<int, 3>{ static_cast<int>(bounds.start[0]),
                                               static_cast<int>(bounds.start[1]),
                                               static_cast<int>(bounds.start[2]) };
    for (int slice = 0; slice < rays.GetSlices(); ++slice)
    {
      for (int row = 0; row < rays.GetRows(); ++row)
      {
        for (const TRun & run : rays(row, slice))
        {
          if constexpr (std::is_same_v<TRun, LabelRun>)
          {
            // The run's label is its cost. Rivals are compared voxel by voxel.
            for (int at = run.begin + x; at < run.end + x; ++at)
            {
              list.push_back({ slice + z, row + y, at, at + 1, run.label, part });
            }
          }
          else
          {
            list.push_back({ slice + z, row + y, run.begin + x, run.end + x, 0, part });
          }
        }
      }
    }
  }
};

/** By rising label. */
std::vector<Part>
Split(const LabelData & labels)
{
  std::vector<Part>                      parts;
  std::unordered_map<Label, std::size_t> places;
  for (const LabelSummary & summary : labels.ToLabels().Summarize())
  {
    places.emplace(summary.label, parts.size());
    parts.push_back({ summary.label, Within(summary.bounds, labels.grid.box), {}, {} });
  }
  for (int slice = 0; slice < labels.rays->GetSlices(); ++slice)
  {
    for (int row = 0; row < labels.rays->GetRows(); ++row)
    {
      for (const LabelRun & run : (*labels.rays)(row, slice))
      {
        const std::size_t part = places[run.label];
        parts[part].runs.push_back({ slice, row, run.begin, run.end, 0, part });
      }
    }
  }
  return parts;
}

/** The voxels that more than one label would fill. */
Bits
FindContested(const std::vector<Part> & parts, const Index & size)
{
  Bits claimed(size);
  Bits contested(size);
  Bits scratch({ size[0], 1, 1 });
  for (const Part & part : parts)
  {
    for (const PlacedRun & run : part.filled)
    {
      SetRun(scratch.Row(0, 0), run.begin, run.end);
      for (int word = run.begin / WordBits; word <= (run.end - 1) / WordBits; ++word)
      {
        const Word own = std::exchange(scratch.Row(0, 0)[word], 0);
        contested.Row(run.row, run.slice)[word] |= claimed.Row(run.row, run.slice)[word] & own;
        claimed.Row(run.row, run.slice)[word] |= own;
      }
    }
  }
  return contested;
}

/** Runs that start at one voxel are rivals for that voxel alone, and the first in this order wins it. */
LabelData
Assemble(const LabelData & labels, const std::vector<Part> & parts, const Task & task)
{
  std::vector<std::vector<PlacedRun>> slices(labels.rays->GetSlices());
  for (const Part & part : parts)
  {
    for (const PlacedRun & run : part.filled)
    {
      slices[run.slice].push_back(run);
    }
  }
  LabelRays filled(labels.rays->GetRows(), labels.rays->GetSlices());
  task.Part(0, 0.5).For(slices.size(), [&](std::size_t slice) {
    std::vector<PlacedRun> & list = slices[slice];
    std::sort(list.begin(), list.end(), [](const PlacedRun & a, const PlacedRun & b) {
      return std::tie(a.row, a.begin, a.cost, a.part) < std::tie(b.row, b.begin, b.cost, b.part);
    });
    auto next = list.begin();
    filled.SetSlice(static_cast<int>(slice), [&](int row, std::vector<LabelRun> & runs) {
      for (; next != list.end() && next->row == row; ++next)
      {
        if (runs.empty() || runs.back().end <= next->begin)
        {
          Append(runs, { next->begin, next->end, parts[next->part].label });
        }
      }
    });
  });
  return LayOver(labels, labels.With(std::move(filled), task.Part(0.5, 0.5)), task.Part(0.5, 1));
}
} // namespace

LabelData
CloseLabels(const LabelData & labels, const Kernel & kernel, Method method, const Task & task)
{
  const Box image{ {}, labels.grid.box.size };
  if (labels.bits)
  {
    const Box  bounds = GetBounds(*labels.bits);
    const Bits closed = Close(*labels.bits, bounds, kernel, method, task);
    return labels.With(Share(Reframe(closed, Within(image, bounds), task.Part(1, 1))), labels.label);
  }

  // Labels are closed in parallel, so the steps within one report no progress of their own.
  const Task        inner = task.Part(0, 0);
  const SharedBits  labelled = GetMask(labels, inner);
  std::vector<Part> parts = Split(labels);
  task.Part(0, 0.7).For(parts.size(), [&](std::size_t i) {
    Part & part = parts[i];
    Bits   filled = Close(part.Draw(part.runs), { {}, part.bounds.size }, kernel, method, inner);
    Combine(filled, Reframe(*labelled, part.bounds, inner), Boolean::Difference, filled, inner);
    part.Place(ToRays(filled, inner), i, part.filled);
  });

  const Bits contested = FindContested(parts, image.size);
  task.Part(0.7, 0.9).For(parts.size(), [&](std::size_t i) {
    Part & part = parts[i];
    Bits   filled = part.Draw(part.filled);
    Bits   shared = Reframe(contested, part.bounds, inner);
    Combine(shared, filled, Boolean::Intersection, shared, inner);
    if (CountVoxels(shared) > 0)
    {
      Combine(filled, shared, Boolean::Difference, filled, inner);
      part.filled.clear();
      part.Place(ToRays(filled, inner), i, part.filled);
      part.Place(MeasureCosts(part.Draw(part.runs), shared, kernel, image.size, inner), i, part.filled);
    }
  });
  return Assemble(labels, parts, task.Part(0.9, 1));
}

} // namespace dexel::detail
