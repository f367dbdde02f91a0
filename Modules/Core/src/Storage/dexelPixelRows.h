// Rows of pixels to and from bits and runs, a vector at a time.
#ifndef dexelPixelRows_h
#define dexelPixelRows_h

#include "Storage/dexelBits.h"

#include <cstring>

namespace dexel::detail
{

/** Rows of pixels of any type, each pixel taken as an unsigned number of `width` bytes. */
struct RowLayout
{
  std::size_t  width;
  int          length;
  int          count;
  std::int64_t strideInBytes;
};

/** Finds the rows of a caller's buffer. */
template <typename TVoid>
class Rows
{
public:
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

  TVoid *
  operator()(int row, int slice) const
  {
    return m_Data + (slice * m_SliceStride + row * m_RowStride) * m_Width;
  }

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

/** The bits set in any non-zero pixel, and in all of them: equal if those pixels have one value. */
struct ValueBits
{
  std::uint64_t any = 0;
  std::uint64_t all = ~std::uint64_t{ 0 };
};

/** Writes one bit for each pixel: whether it is non-zero. Each row starts a new word. */
ValueBits
PackRows(const void * pixels, const RowLayout & layout, Word * words);

/** Writes one bit for each pixel: whether it differs from the one before it, which for a row's first is zero. */
void
MarkChanges(const void * pixels, const RowLayout & layout, Word * words);

/** Writes one bit for each pixel of `a`: whether it differs from that of `b`. Both have `count` whole words of pixels.
 */
void
MarkDifferences(const void * a, const void * b, std::size_t width, std::size_t count, Word * words);

/** Writes `value` for each set bit, and zero for the rest. */
void
UnpackRows(const Word * words, std::uint64_t value, const RowLayout & layout, Buffer buffer, void * pixels);

/** Writes the labels of a ray to a row that holds zeros. */
template <typename T>
void
PaintRuns(Ray<LabelRun> ray, T * row, std::int64_t length)
{
  // Whole blocks, with zeros again after the run, leave the processor no length to guess for a short one.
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

/** Calls body with a zero of the unsigned type of this many bytes, or the next larger. */
template <typename TBody>
auto
ForWidth(std::size_t width, const TBody & body)
{
  return width <= 1   ? body(std::uint8_t{})
         : width == 2 ? body(std::uint16_t{})
         : width <= 4 ? body(std::uint32_t{})
                      : body(std::uint64_t{});
}

} // namespace dexel::detail

#endif
