#include "Labels/dexelLabelEdges.h"

#include "Storage/dexelPixelRows.h"

#include <hwy/cache_control.h>

#include <atomic>

namespace dexel::detail
{
namespace
{

/** The index that no pair is marked at. */
int
Alone(Side marked, int length)
{
  return marked == Lower ? length - 1 : 0;
}

/** Finds the pairs whose lower voxel lies in a block of rays. Each ray is painted as pixels, in the cache, and compared
 * a vector at a time: merging the runs of neighbours takes a mispredicted branch for each. Gives the bits of its
 * pixels. */
template <typename T, typename TPaint>
std::uint64_t
FindInBlock(const TPaint &              paint,
            const VoxelRun &            rows,
            const VoxelRun &            slices,
            const std::array<Side, 3> & sides,
            LabelEdges &                edges)
{
  const auto size = [&](int axis) { return static_cast<int>(edges.labelled.GetSize()[axis]); };

  const std::size_t words = edges.labelled.GetWordsInRow();
  const std::size_t stride = words * WordBits;
  const int         height = rows.end - rows.begin;
  const int         painted = std::min(height + 1, size(1) - rows.begin);

  // Two planes that take turns, from the start of a cache line, with room on both sides.
  const std::size_t planeSize = painted * stride;
  std::vector<T>    pixels(3 * WordBits + 2 * planeSize);
  T * const  first = pixels.data() + 2 * WordBits - reinterpret_cast<std::uintptr_t>(pixels.data()) % 64 / sizeof(T);
  const auto plane = [&](int which) { return first + which * planeSize; };
  std::array blank{ true, true };
  const auto mark = [&](const T * a, const T * b, int count, Word * marks) {
    if (blank[0] && blank[1])
    {
      std::fill_n(marks, count * words, 0);
      return;
    }
    MarkDifferences(a, b, sizeof(T), count * words, marks);
  };

  std::uint64_t valueBits = 0;
  for (int slice = slices.begin; slice < std::min(slices.end + 1, size(2)); ++slice)
  {
    T * const own = plane(slice % 2);
    blank[slice % 2] = true;
    for (int row = 0; row < painted; ++row)
    {
      blank[slice % 2] &= !paint(rows.begin + row, slice, own + row * stride);
    }
    if (slice > slices.begin)
    {
      mark(own, plane(1 - slice % 2), height, edges.pairs[2].Row(rows.begin, slice - (sides[2] == Lower)));
    }
    if (slice == slices.end)
    {
      break;
    }
    const RowLayout flat{ sizeof(T), static_cast<int>(height * stride), 1, 0 };
    valueBits |= PackRows(own, flat, edges.labelled.Row(rows.begin, slice)).any;
    mark(own, own + stride, painted - 1, edges.pairs[1].Row(rows.begin + (sides[1] == Upper), slice));
    mark(own, sides[0] == Lower ? own + 1 : own - 1, height, edges.pairs[0].Row(rows.begin, slice));

    // The voxels at one end of each axis have no neighbour there.
    if (slice == Alone(sides[2], size(2)))
    {
      std::fill_n(edges.pairs[2].Row(rows.begin, slice), height * words, 0);
    }
    if (const int row = Alone(sides[1], size(1)); row >= rows.begin && row < rows.end)
    {
      std::fill_n(edges.pairs[1].Row(row, slice), words, 0);
    }
    const int alone = Alone(sides[0], size(0));
    for (int row = rows.begin; row < rows.end; ++row)
    {
      Word * marks = edges.pairs[0].Row(row, slice);
      marks[alone / WordBits] &= ~(Word{ 1 } << alone % WordBits);
      marks[words - 1] &= edges.labelled.GetLastWordMask();
    }
  }
  return valueBits;
}

/** paint(row, slice, pixels) writes a ray as pixels of `width` bytes, and says whether it may have a label. */
template <typename TPaint>
LabelEdges
FindInBlocks(const Index & size, std::size_t width, const TPaint & paint, const Kernel & kernel, const Task & task)
{
  const auto       make = [&] { return Bits(size, Buffer::Unknown); };
  LabelEdges       edges{ make(), { make(), make(), make() } };
  const Kernel     reflected = kernel.Reflected();
  const std::array sides{ reflected.GetLongerSide(0), reflected.GetLongerSide(1), reflected.GetLongerSide(2) };
  std::atomic<std::uint64_t> valueBits{ 0 };

  constexpr int      depth = 32;
  const std::int64_t height = std::clamp<std::int64_t>((1 << 14) / (size[0] * width), 4, 64);
  const std::int64_t bands = (size[1] + height - 1) / height;
  task.For(bands * ((size[2] + depth - 1) / depth), [&](std::size_t block) {
    const auto stretch = [&](int axis, std::int64_t index, std::int64_t step) {
      return VoxelRun{ static_cast<int>(index * step), static_cast<int>(std::min((index + 1) * step, size[axis])) };
    };
    valueBits |= ForWidth(width, [&](auto zero) {
      return FindInBlock<decltype(zero)>(
        paint, stretch(1, block % bands, height), stretch(2, block / bands, depth), sides, edges);
    });
  });
  edges.valueBits = valueBits;
  return edges;
}

} // namespace

LabelEdges
FindEdges(const LabelData & labels, const Kernel & kernel, const Task & task)
{
  std::size_t width = 1;
  while (width < sizeof(Label) && labels.valueBits >> 8 * width != 0)
  {
    width *= 2;
  }
  const Index & size = labels.grid.box.size;
  const auto    paint = [&](int row, int slice, auto * pixels) {
    const Ray<LabelRun> ray = (*labels.rays)(row, slice);
    std::fill_n(pixels, size[0], 0);
    PaintRuns(ray, pixels, size[0]);
    return !ray.empty();
  };
  return FindInBlocks(size, width, paint, kernel, task);
}

LabelEdges
FindEdges(const ConstPixels & pixels, const Index & size, const Kernel & kernel, const Task & task)
{
  const Rows        rows(pixels, size);
  const std::size_t bytes = size[0] * SizeOf(pixels.type);
  const auto        copy = [&](int row, int slice, void * to) {
    // A block takes too little of each slice for the processor's own prefetching.
    const auto * next = static_cast<const char *>(rows(row, slice + (slice + 1 < size[2])));
    for (std::size_t line = 0; line < bytes; line += 64)
    {
      hwy::Prefetch(next + line);
    }
    std::memcpy(to, rows(row, slice), bytes);
    return true;
  };
  return FindInBlocks(size, SizeOf(pixels.type), copy, kernel, task);
}

} // namespace dexel::detail
