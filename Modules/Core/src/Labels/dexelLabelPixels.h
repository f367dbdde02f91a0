#ifndef dexelLabelPixels_h
#define dexelLabelPixels_h

#include "Storage/dexelLabelData.h"
#include "Storage/dexelPixelRows.h"

#include <optional>

namespace dexel::detail
{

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

/** Labels::FromPixels, if the image has one label at most. Gives up early on any other. */
std::optional<Labels>
ReadMask(const ConstPixels & pixels, const Grid & grid, Negatives negatives, const Task & task);

/** Labels::FromPixels, for any image. */
Labels
ReadRuns(const ConstPixels & pixels, const Grid & grid, Negatives negatives, const Task & task);

/** The labels within a mask, each of whose runs lies on one label. */
LabelData
ReadWithin(const ConstPixels & pixels, const Grid & grid, const Bits & mask, const Task & task);

} // namespace dexel::detail

#endif
