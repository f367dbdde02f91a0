// A caller's pixels to and from labels.
#ifndef dexelLabelPixels_h
#define dexelLabelPixels_h

#include "Storage/dexelLabelData.h"
#include "Storage/dexelPixelRows.h"

#include <atomic>
#include <optional>

namespace dexel::detail
{

/** Calls body with a zero of the pixel type. */
template <typename TBody>
auto
ForType(PixelType type, const TBody & body)
{
  switch (type)
  {
    case PixelType::UInt8:
      return body(std::uint8_t{});
    case PixelType::Int8:
      return body(std::int8_t{});
    case PixelType::UInt16:
      return body(std::uint16_t{});
    case PixelType::Int16:
      return body(std::int16_t{});
    case PixelType::UInt32:
      return body(std::uint32_t{});
    case PixelType::Int32:
      return body(std::int32_t{});
    case PixelType::UInt64:
      return body(std::uint64_t{});
    case PixelType::Int64:
      return body(std::int64_t{});
    case PixelType::Float32:
      return body(float{});
    default:
      return body(double{});
  }
}

/** Which values count as labels. */
struct LabelRule
{
  Negatives negatives = Negatives::Accept;

  /** How far from a whole number a float may be. */
  double tolerance = 0;

  /** Set on meeting a NaN, which is background. */
  std::atomic<bool> * notANumber = nullptr;
};

/** The labels of an image that has one at most. Gives up early on any other. */
std::optional<Labels>
ReadMask(const ConstPixels & pixels, const Grid & grid, const LabelRule & rule, const Task & task);

/** The labels of any image. */
Labels
ReadRuns(const ConstPixels & pixels, const Grid & grid, const LabelRule & rule, const Task & task);

/** The labels within a mask, each of whose runs lies on one label. */
LabelData
ReadWithin(const ConstPixels & pixels, const Grid & grid, const Bits & mask, const Task & task);

} // namespace dexel::detail

#endif
