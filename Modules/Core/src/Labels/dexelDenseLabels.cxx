#include "Labels/dexelDenseLabels.h"

#include "Labels/dexelLabelPixels.h"

#include <hwy/base.h>

#include <map>

namespace dexel::detail
{
namespace
{
/** Whether a sample of the rays has several labels, and a run for every eight voxels. */
bool
LooksDense(const Rows<const void> & rows, const Index & size)
{
  std::vector<Word>  labelled((size[0] + WordBits - 1) / WordBits);
  std::vector<Word>  changes(labelled.size());
  ValueBits          seen;
  std::int64_t       voxels = 0;
  std::size_t        runs = 0;
  const std::int64_t rays = size[1] * size[2];
  for (std::int64_t ray = 0; ray < rays; ray += rays / 61 | 1, voxels += size[0])
  {
    const void *    row = rows(static_cast<int>(ray % size[1]), static_cast<int>(ray / size[1]));
    const ValueBits more = PackRows(row, rows.Layout(1), labelled.data());
    seen = { seen.any | more.any, seen.all & more.all };
    MarkChanges(row, rows.Layout(1), changes.data());
    for (std::size_t word = 0; word < changes.size(); ++word)
    {
      runs += hwy::PopCount(labelled[word] & changes[word]);
    }
  }
  return seen.any != seen.all && seen.any < MostOwnRanks && 8 * static_cast<std::int64_t>(runs) >= voxels;
}
} // namespace

std::optional<DenseLabels>
DenseLabels::ReadIfBetter(const ConstPixels & pixels, const Grid & grid, const Task & task)
{
  // On a small image, the sample would cost a mask more than it could save labels.
  constexpr std::int64_t leastVoxels = 1 << 20;
  RequireValid(grid);
  const bool better = pixels.type < PixelType::Float32 && CountVoxels(grid.box) >= leastVoxels &&
                      LooksDense(Rows(pixels, grid.box.size), grid.box.size);
  return better ? Read(pixels, grid, task) : std::nullopt;
}

std::optional<DenseLabels>
DenseLabels::Read(const ConstPixels & pixels, const Grid & grid, const Task & task)
{
  const Rows                 rows(pixels, grid.box.size);
  Bits                       mask(grid.box.size, Buffer::Unknown);
  std::atomic<std::uint64_t> any{ 0 };
  ForRowBlocks(grid.box.size, task, [&](int slice, int firstRow, int lastRow) {
    any |= PackRows(rows(firstRow, slice), rows.Layout(lastRow - firstRow), mask.Row(firstRow, slice)).any;
  });
  if (any >= MostOwnRanks || (pixels.type == PixelType::Int8 && any > INT8_MAX))
  {
    return std::nullopt;
  }
  return DenseLabels{ pixels, { grid, pixels.type, 1, Share(std::move(mask)), nullptr }, any };
}

Bits
DenseLabels::Draw(Label label, const Box & box, const Task & task) const
{
  const Rows rows(pixels, merged.grid.box.size);
  Bits       mask(box.size, Buffer::Unknown);
  ForRowBlocks(box.size, task, [&](int slice, int firstRow, int lastRow) {
    ForWidth(SizeOf(pixels.type), [&](auto zero) {
      using T = decltype(zero);
      // Whole words are compared, and what the copy has past the ray's end is no label.
      const std::size_t    words = mask.GetWordsInRow();
      const std::vector<T> own(words * WordBits, static_cast<T>(label));
      std::vector<T>       copy(own.size());
      for (int row = firstRow; row < lastRow; ++row)
      {
        const void * ray = rows(static_cast<int>(box.start[1] + row), static_cast<int>(box.start[2] + slice));
        std::memcpy(copy.data(), static_cast<const T *>(ray) + box.start[0], box.size[0] * sizeof(T));
        Word * bits = mask.Row(row, slice);
        MarkDifferences(copy.data(), own.data(), sizeof(T), words, bits);
        std::transform(bits, bits + words, bits, std::bit_not<>());
      }
    });
  });
  return mask;
}

std::vector<LabelSummary>
DenseLabels::Summarize(const Task & task) const
{
  // Only a slab is held as runs at a time.
  const Index &                 size = merged.grid.box.size;
  const Rows                    rows(pixels, size);
  const std::int64_t            depth = size[2] / 8 + 1;
  std::map<Label, LabelSummary> totals;
  for (std::int64_t first = 0; first < size[2]; first += depth)
  {
    ConstPixels slab = pixels;
    slab.data = rows(0, static_cast<int>(first));
    Grid grid = merged.grid;
    grid.box.size[2] = std::min(depth, size[2] - first);
    for (LabelSummary part : detail::Summarize(LabelData::Of(ReadRuns(slab, grid, {}, task)), task))
    {
      part.bounds.start[2] += first;
      LabelSummary & total = totals[part.label];
      total = { part.label, total.voxels + part.voxels, Enclose(total.bounds, part.bounds) };
    }
  }
  std::vector<LabelSummary> summaries;
  summaries.reserve(totals.size());
  for (const auto & [label, total] : totals)
  {
    summaries.push_back(total);
  }
  return summaries;
}

void
DenseLabels::CopyTo(const Pixels & copy, const Bits * within, const Task & task) const
{
  const Index & size = merged.grid.box.size;
  const Rows    from(pixels, size);
  const Rows    to(copy, size);
  if (copy.rowStride == 0 && copy.sliceStride == 0)
  {
    AdviseHugePages(copy.data, CountVoxels(merged.grid.box) * SizeOf(copy.type));
  }
  ForRowBlocks(size, task, [&, width = SizeOf(pixels.type)](int slice, int firstRow, int lastRow) {
    std::vector<VoxelRun> runs{ { 0, static_cast<int>(size[0]) } };
    for (int row = firstRow; row < lastRow; ++row)
    {
      if (within != nullptr)
      {
        GetRuns(*within, row, slice, runs);
      }
      auto *      ray = static_cast<char *>(to(row, slice));
      std::size_t done = 0;
      for (const VoxelRun & run : runs)
      {
        const std::size_t first = run.begin * width;
        std::memset(ray + done, 0, first - done);
        done = run.end * width;
        std::memmove(ray + first, static_cast<const char *>(from(row, slice)) + first, done - first);
      }
      std::memset(ray + done, 0, size[0] * width - done);
    }
  });
}

} // namespace dexel::detail
