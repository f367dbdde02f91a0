// Booleans, cropping and counting of label images. Each function has one case for a mask, which works on words of bits,
// and one for labelled runs, which walks along each ray.
#include "Storage/dexelLabelData.h"

#include "Storage/dexelPixelRows.h"
#include "Storage/dexelRayBooleans.h"

#include <atomic>
#include <map>
#include <mutex>
#include <unordered_set>

namespace dexel::detail
{

LabelData
LabelData::With(LabelRays && runs, const Task & task) const
{
  // The runs have a single label exactly when the bitwise OR of their labels equals the bitwise AND.
  std::atomic<std::uint64_t> any{ 0 };
  std::atomic<std::uint64_t> all{ ~std::uint64_t{ 0 } };

  // Each slice is presented as one long ray, so that no block holds only a part of a slice.
  ForRowBlocks({ runs.GetRows() * grid.box.size[0], 1, runs.GetSlices() }, task, [&](int slice, int, int) {
    ValueBits seen;
    for (const LabelRun & run : runs.GetSlice(slice))
    {
      seen.any |= run.label;
      seen.all &= run.label;
    }
    any |= seen.any;
    all &= seen.all;
  });
  if (any != 0 && any != all)
  {
    return { grid, type, 0, nullptr, std::make_shared<const LabelRays>(std::move(runs)), any };
  }
  return With(Share(ToBits(runs, grid.box.size, task)), any != 0 ? static_cast<Label>(any) : 1);
}

Ray<LabelRun>
RayReader::operator()(int row, int slice)
{
  if (m_Data.rays)
  {
    return (*m_Data.rays)(row, slice);
  }
  GetRuns(*m_Data.bits, row, slice, m_Runs);
  m_Labelled.clear();
  for (const VoxelRun & run : m_Runs)
  {
    m_Labelled.push_back({ run.begin, run.end, m_Data.label });
  }
  return m_Labelled;
}

SharedBits
GetMask(const LabelData & data, const Task & task)
{
  return data.bits ? data.bits : Share(ToBits(*data.rays, data.grid.box.size, task));
}

namespace
{
/** Returns the boolean of a single label with a mask. */
LabelData
CombineMasks(const LabelData & data, const Bits & mask, Boolean operation, const Task & task)
{
  Bits result(mask.GetSize(), Buffer::Unknown);
  Combine(*data.bits, mask, operation, result, task);
  return data.With(Share(std::move(result)), data.label);
}
} // namespace

LabelData
Restrict(const LabelData & data, const Bits & mask, Boolean operation, const Task & task)
{
  if (data.bits)
  {
    return CombineMasks(data, mask, operation, task);
  }
  return data.Generate(task,
                       [&, masked = std::vector<VoxelRun>()](int row, int slice, std::vector<LabelRun> & runs) mutable {
                         const Ray<LabelRun> ray = (*data.rays)(row, slice);
                         if (ray.empty())
                         {
                           return;
                         }
                         GetRuns(mask, row, slice, masked);
                         if (masked.empty())
                         {
                           if (Keeps(operation, true, false))
                           {
                             runs.assign(ray.begin(), ray.end());
                           }
                           return;
                         }
                         Overlay(ray, Ray<VoxelRun>(masked), [&](int begin, int end, auto * run, auto * inMask) {
                           if (run && Keeps(operation, true, inMask != nullptr))
                           {
                             Append(runs, { begin, end, run->label });
                           }
                         });
                       });
}

LabelData
LayOver(const LabelData & front, const LabelData & back, const Task & task)
{
  if (front.bits && back.bits && front.label == back.label)
  {
    return CombineMasks(front, *back.bits, Boolean::Union, task);
  }
  return front.Generate(
    task, [a = RayReader(front), b = RayReader(back)](int row, int slice, std::vector<LabelRun> & runs) mutable {
      Overlay(a(row, slice), b(row, slice), [&](int begin, int end, const LabelRun * inFront, const LabelRun * inBack) {
        Append(runs, { begin, end, (inFront ? inFront : inBack)->label });
      });
    });
}

LabelData
Choose(const LabelData & data, std::vector<Label> labels, Boolean operation, const Task & task)
{
  std::sort(labels.begin(), labels.end());
  const auto keeps = [&](Label label) {
    return Keeps(operation, true, std::binary_search(labels.begin(), labels.end(), label));
  };
  if (data.bits)
  {
    return keeps(data.label) ? data : data.With(Share(Bits(data.grid.box.size)), 1);
  }
  return data.Generate(task, [&](int row, int slice, std::vector<LabelRun> & runs) {
    const Ray<LabelRun> ray = (*data.rays)(row, slice);
    std::copy_if(ray.begin(), ray.end(), std::back_inserter(runs), [&](const auto & run) { return keeps(run.label); });
  });
}

LabelData
Reframe(const LabelData & data, const Box & box, const Task & task)
{
  if (box == data.grid.box)
  {
    return data;
  }
  LabelData framed = data;
  framed.grid.box = box;
  RequireValid(framed.grid);

  const Box moved = Within(box, data.grid.box);
  if (data.bits)
  {
    return framed.With(Share(Reframe(*data.bits, moved, task)), data.label);
  }
  return framed.Generate(task, [&](int row, int slice, std::vector<LabelRun> & runs) {
    const auto move = [&](std::int64_t x) {
      return static_cast<std::int32_t>(std::clamp<std::int64_t>(x - moved.start[0], 0, box.size[0]));
    };
    for (const LabelRun & run : data.rays->At(row + moved.start[1], slice + moved.start[2]))
    {
      if (move(run.begin) < move(run.end))
      {
        runs.push_back({ move(run.begin), move(run.end), run.label });
      }
    }
  });
}

namespace
{
/** The number of voxels of one label that have been seen so far, and their bounds [first, past). */
struct Tally
{
  Label        label = 0;
  std::int64_t voxels = 0;
  Index        first{};
  Index        past{};

  void
  Add(const Tally & more)
  {
    voxels += more.voxels;
    for (int axis = 0; axis < 3; ++axis)
    {
      first[axis] = std::min(first[axis], more.first[axis]);
      past[axis] = std::max(past[axis], more.past[axis]);
    }
  }
};

/** Counts in parallel. Each thread adds to a small cache of tallies, and flushes a tally to the shared totals when
 * another label needs its slot. */
std::vector<LabelSummary>
SummarizeRuns(const LabelRays & rays, PixelType type, const Task & task)
{
  std::map<Label, Tally, LabelOrder> totals(LabelOrder{ type });
  std::mutex                         joining;
  const auto                         flush = [&](const Tally & tally) {
    if (tally.label != 0)
    {
      const std::lock_guard lock(joining);
      totals.try_emplace(tally.label, Tally{ tally.label, 0, tally.first, tally.past }).first->second.Add(tally);
    }
  };
  constexpr int raysInRange = 8192;
  task.ForRanges(rays.GetSlices(), raysInRange / std::max(rays.GetRows(), 1), [&](std::size_t first, std::size_t last) {
    // The number of slots is prime, so that labels which are multiples of 256 do not share a few of them.
    constexpr std::uint64_t slots = 1021;
    std::vector<Tally>      recent(slots);
    for (auto slice = static_cast<int>(first); slice < static_cast<int>(last); ++slice)
    {
      for (int row = 0; row < rays.GetRows(); ++row)
      {
        for (const LabelRun & run : rays(row, slice))
        {
          const Tally one{ run.label, run.end - run.begin, { run.begin, row, slice }, { run.end, row + 1, slice + 1 } };
          Tally &     slot = recent[static_cast<std::uint64_t>(run.label) % slots];
          if (slot.label == run.label)
          {
            slot.Add(one);
          }
          else
          {
            flush(slot);
            slot = one;
          }
        }
      }
    }
    std::for_each(recent.begin(), recent.end(), flush);
  });
  std::vector<LabelSummary> summaries;
  for (const auto & [label, tally] : totals)
  {
    summaries.push_back(
      { label,
        tally.voxels,
        { tally.first,
          { tally.past[0] - tally.first[0], tally.past[1] - tally.first[1], tally.past[2] - tally.first[2] } } });
  }
  return summaries;
}
} // namespace

std::vector<LabelSummary>
Summarize(const LabelData & data, const Task & task)
{
  if (data.rays)
  {
    return SummarizeRuns(*data.rays, data.type, task);
  }
  const std::int64_t voxels = CountVoxels(*data.bits, task);
  if (voxels == 0)
  {
    return {};
  }
  return { LabelSummary{ data.label, voxels, GetBounds(*data.bits, task) } };
}

std::vector<Label>
ListLabels(const LabelRays & rays, PixelType type)
{
  // Nearly every run repeats a recent label, and this small cache spares it the hash table.
  std::array<Label, 1024>   recent{};
  std::unordered_set<Label> seen;
  for (int slice = 0; slice < rays.GetSlices(); ++slice)
  {
    for (const LabelRun & run : rays.GetSlice(slice))
    {
      Label & slot = recent[static_cast<std::uint64_t>(run.label) % recent.size()];
      if (slot != run.label)
      {
        slot = run.label;
        seen.insert(run.label);
      }
    }
  }
  std::vector<Label> labels(seen.begin(), seen.end());
  std::sort(labels.begin(), labels.end(), LabelOrder{ type });
  return labels;
}

} // namespace dexel::detail
