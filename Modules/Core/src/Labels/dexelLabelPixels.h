// Reads a caller's pixels as labels. Labels::FromThreshold and Labels::ToPixels are defined beside these functions.
#ifndef dexelLabelPixels_h
#define dexelLabelPixels_h

#include "Storage/dexelLabelData.h"
#include "Storage/dexelPixelRows.h"

#include <atomic>
#include <optional>

namespace dexel::detail
{

/** Calls `body` with a zero of the C++ type that `type` stands for, and returns its result. */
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

/** Which pixel values are accepted as labels. */
struct LabelRule
{
  Negatives negatives = Negatives::Accept;

  /** How far from a whole number a float pixel may be. */
  double tolerance = 0;

  /** If it is not null, it is set when a NaN is met. NaN is read as background. */
  std::atomic<bool> * notANumber = nullptr;
};

/** Reads an image that has at most one label. Returns nullopt, usually early, if it has more. Throws GreyValuesError if
 * the label breaks `rule`, and Error if the grid is not valid or there are no pixels. */
std::optional<Labels>
ReadMask(const ConstPixels & pixels, const Grid & grid, const LabelRule & rule, const Task & task);

/** Reads an image with any number of labels, on a valid grid. Throws GreyValuesError if a pixel breaks `rule`, and
 * Error if there are no pixels. */
Labels
ReadRuns(const ConstPixels & pixels, const Grid & grid, const LabelRule & rule, const Task & task);

/** Returns the labels within a mask. It reads only the first pixel of each run of the mask, so each run must lie on a
 * single label. */
LabelData
ReadWithin(const ConstPixels & pixels, const Grid & grid, const Bits & mask, const Task & task);

} // namespace dexel::detail

#endif
