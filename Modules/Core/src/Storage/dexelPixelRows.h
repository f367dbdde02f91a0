// Converts rows of pixels to and from bits and runs, a SIMD vector at a time. These are the loops that touch every
// pixel of an image, so they bound the speed of most operations.
#ifndef dexelPixelRows_h
#define dexelPixelRows_h

#include "Storage/dexelBits.h"

#include <cstring>

namespace dexel::detail
{

/** The shape of some rows of pixels. Whatever its type, a pixel is taken as an unsigned number. */
struct RowLayout
{
  /** The bytes in one pixel. */
  std::size_t width;

  /** The pixels in one row. */
  int length;

  /** The number of rows. */
  int count;

  /** The step from the start of one row to the start of the next. */
  std::int64_t strideInBytes;
};

/** Finds the rows of a caller's buffer. TVoid is `const void` for reading, and `void` for writing. */
template <typename TVoid>
class Rows
{
public:
  /** Takes a buffer of `size` voxels. Throws Error if it has no data, unless the size is empty. */
  Rows(const BasicPixels<TVoid> & pixels, const Index & size)
    : m_Data(static_cast<Byte *>(pixels.data))
    , m_Width(static_cast<std::int64_t>(SizeOf(pixels.type)))
    , m_Length(static_cast<int>(size[0]))
    , m_RowStride(pixels.rowStride != 0 ? pixels.rowStride : size[0])
    , m_SliceStride(pixels.sliceStride != 0 ? pixels.sliceStride : m_RowStride * size[1])
  {
    if (pixels.data == nullptr && CountVoxels(Box{ {}, size }) > 0)
    {
      throw Error("there are no pixels; allocate the image first");
    }
  }

  /** Returns the first pixel of a row. */
  TVoid *
  operator()(int row, int slice) const
  {
    return m_Data + (slice * m_SliceStride + row * m_RowStride) * m_Width;
  }

  /** Returns the layout of `count` neighbouring rows of one slice. */
  [[nodiscard]] RowLayout
  Layout(int count) const
  {
    return { static_cast<std::size_t>(m_Width), m_Length, count, m_RowStride * m_Width };
  }

private:
  using Byte = std::conditional_t<std::is_const_v<TVoid>, const char, char>;
  Byte *       m_Data;
  std::int64_t m_Width;
  int          m_Length;
  std::int64_t m_RowStride;
  std::int64_t m_SliceStride;
};

/** The bitwise OR and the bitwise AND of the pixels that are not zero. The two are equal exactly when all those pixels
 * have one value. */
struct ValueBits
{
  std::uint64_t any = 0;
  std::uint64_t all = ~std::uint64_t{ 0 };
};

/** Writes one bit for each pixel, which is set if the pixel is not zero. Each row starts a new word. Returns the bits
 * of the values that it met. */
ValueBits
PackRows(const void * pixels, const RowLayout & layout, Word * words);

/** Writes one bit for each pixel, which is set if the pixel differs from the one before it. The first pixel of a row is
 * compared with zero. Each row starts a new word. */
void
MarkChanges(const void * pixels, const RowLayout & layout, Word * words);

/** Writes `count` words with one bit for each pixel, which is set where `a` and `b` differ. Each of the two holds 64 *
 * `count` pixels of `width` bytes. */
void
MarkDifferences(const void * a, const void * b, std::size_t width, std::size_t count, Word * words);

/** Writes `value` to the pixel of each set bit, and zero to the rest. In a buffer that is zeroed already, words with no
 * set bit are skipped. */
void
UnpackRows(const Word * words, std::uint64_t value, const RowLayout & layout, Buffer buffer, void * pixels);

/** Writes the labels of a ray to a row of `length` pixels that are all zero beforehand. */
template <typename T>
void
PaintRuns(Ray<LabelRun> ray, T * row, std::int64_t length)
{
  // Each run is written in whole blocks of 32 bytes, and what overshoots is zeroed again. A short run is then a single
  // store, and the processor has no loop count to mispredict.
  constexpr int                  width = 32 / sizeof(T);
  constexpr std::array<T, width> zeros{};
  for (const LabelRun & run : ray)
  {
    if (run.end + width > length)
    {
      std::fill(row + run.begin, row + run.end, static_cast<T>(run.label));
      continue;
    }
    std::array<T, width> block;
    block.fill(static_cast<T>(run.label));
    const int end = run.end;
    int       at = run.begin;
    do
    {
      std::memcpy(row + at, block.data(), sizeof block);
    } while ((at += width) < end);
    std::memcpy(row + end, zeros.data(), sizeof zeros);
  }
}

/** Calls `body` with a zero of the smallest unsigned type that has at least `width` bytes, and returns its result. This
 * turns a width that is known at run time into a type. */
template <typename TBody>
auto
ForWidth(std::size_t width, const TBody & body)
{
  if (width <= 1)
  {
    return body(std::uint8_t{});
  }
  if (width == 2)
  {
    return body(std::uint16_t{});
  }
  if (width <= 4)
  {
    return body(std::uint32_t{});
  }
  return body(std::uint64_t{});
}

} // namespace dexel::detail

#endif
