// Finds the edges of labels block by block. The rays of a block are written out as pixels, few enough to stay in the
// cache, and compared with their neighbours a SIMD vector at a time. Merging the runs of neighbouring rays would be
// slower, since it mispredicts a branch for nearly every run.
#include "Labels/dexelLabelEdges.h"

#include "Storage/dexelPixelRows.h"
#include "Support/dexelIntegerMath.h"

#include <hwy/cache_control.h>

#include <atomic>

namespace dexel::detail
{
namespace
{

/** Returns the end of an axis at which no pair is marked. If pairs are marked at their lower voxel, that is the last
 * index. */
int
UnpairedIndex(Side marked, int length)
{
  return marked == Lower ? length - 1 : 0;
}

/** Marks the pairs whose lower voxel lies in the block of `rows` and `slices`, and returns the bitwise OR of its
 * pixels.
 * \param sides For each axis, which voxel of a pair is marked. */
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

  // One more row is painted than the block has, for the pairs that cross into the next block.
  const int painted = std::min(height + 1, size(1) - rows.begin);

  // Two planes of pixels take turns to hold a slice and the one before it. They start on a cache line, and have room
  // on both sides for comparing each pixel with its neighbour along the ray.
  const std::size_t planeSize = painted * stride;
  std::vector<T>    pixels(3 * WordBits + 2 * planeSize);
  const std::size_t misalignment = reinterpret_cast<std::uintptr_t>(pixels.data()) % CacheLineBytes / sizeof(T);
  T * const         first = pixels.data() + 2 * WordBits - misalignment;
  const auto        plane = [&](int which) { return first + which * planeSize; };

  // Most of a scan is background, and two planes that hold no label need no comparison.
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

    // The slice after the block's last is painted only for these pairs across slices.
    if (slice > slices.begin)
    {
      mark(own, plane(1 - slice % 2), height, edges.pairs[2].Row(rows.begin, slice - (sides[2] == Lower)));
    }
    if (slice == slices.end)
    {
      break;
    }

    // Find the labelled voxels, the pairs across rows, and the pairs along the rays.
    const RowLayout flat{ sizeof(T), static_cast<int>(height * stride), 1, 0 };
    valueBits |= PackRows(own, flat, edges.labelled.Row(rows.begin, slice)).any;
    mark(own, own + stride, painted - 1, edges.pairs[1].Row(rows.begin + (sides[1] == Upper), slice));
    mark(own, sides[0] == Lower ? own + 1 : own - 1, height, edges.pairs[0].Row(rows.begin, slice));

    // The voxels at one end of each axis have no neighbour there.
    if (slice == UnpairedIndex(sides[2], size(2)))
    {
      std::fill_n(edges.pairs[2].Row(rows.begin, slice), height * words, 0);
    }
    if (const int row = UnpairedIndex(sides[1], size(1)); row >= rows.begin && row < rows.end)
    {
      std::fill_n(edges.pairs[1].Row(row, slice), words, 0);
    }
    const int unpaired = UnpairedIndex(sides[0], size(0));
    for (int row = rows.begin; row < rows.end; ++row)
    {
      Word * marks = edges.pairs[0].Row(row, slice);
      marks[unpaired / WordBits] &= ~(Word{ 1 } << unpaired % WordBits);
      marks[words - 1] &= edges.labelled.GetLastWordMask();
    }
  }
  return valueBits;
}

/** Finds the edges of a whole image, in parallel. paint(row, slice, pixels) writes one ray as pixels of `width` bytes.
 * It may return false if the ray holds no label. */
template <typename TPaint>
LabelEdges
FindInBlocks(const Index & size, std::size_t width, const TPaint & paint, const Kernel & kernel, const Task & task)
{
  const auto       make = [&] { return Bits(size, Buffer::Unknown); };
  LabelEdges       edges{ make(), { make(), make(), make() } };
  const Kernel     reflected = kernel.Reflected();
  const std::array sides{ reflected.GetLongerSide(0), reflected.GetLongerSide(1), reflected.GetLongerSide(2) };
  std::atomic<std::uint64_t> valueBits{ 0 };

  // A block's two planes should fit the first-level cache. It is deep and high enough that painting its extra slice and
  // extra row costs little.
  constexpr int      depth = 32;
  constexpr int      bytesInPlane = 1 << 14;
  constexpr int      fewestRows = 4;
  constexpr int      mostRows = 64;
  const std::int64_t height = std::clamp<std::int64_t>(bytesInPlane / (size[0] * width), fewestRows, mostRows);
  const std::int64_t bands = DivideUp(size[1], height);
  task.For(bands * DivideUp(size[2], depth), [&](std::size_t block) {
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
  // The labels are painted in the narrowest pixels that hold them all.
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
    // A block reads too little of each slice for the processor to prefetch by itself, so the same ray of the next slice
    // is asked for now.
    const auto * next = static_cast<const char *>(rows(row, slice + (slice + 1 < size[2])));
    for (std::size_t line = 0; line < bytes; line += CacheLineBytes)
    {
      hwy::Prefetch(next + line);
    }
    std::memcpy(to, rows(row, slice), bytes);
    return true;
  };
  return FindInBlocks(size, SizeOf(pixels.type), copy, kernel, task);
}

} // namespace dexel::detail
