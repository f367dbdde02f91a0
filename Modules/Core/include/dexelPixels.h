// Describes a buffer of pixels that the caller owns, so that the library can read or write it without a copy.
#ifndef dexelPixels_h
#define dexelPixels_h

#include "dexelExport.h"

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace dexel
{

/** The number types that a pixel can have. PixelTypeOf relies on the order of the integer types. */
enum class PixelType
{
  UInt8,
  Int8,
  UInt16,
  Int16,
  UInt32,
  Int32,
  UInt64,
  Int64,
  Float32,
  Float64
};

/** Returns the PixelType of the C++ type T, which is an integer type, float or double. */
template <typename T>
constexpr PixelType
PixelTypeOf()
{
  static_assert(std::is_arithmetic_v<T> && sizeof(T) <= 8, "Pixels are integers, float or double");
  if constexpr (std::is_floating_point_v<T>)
  {
    return sizeof(T) == 4 ? PixelType::Float32 : PixelType::Float64;
  }
  else
  {
    // The integer types are listed by width, which is counted here from 0 for one byte to 3 for eight. Of each width,
    // the unsigned type comes first.
    constexpr int width = (sizeof(T) > 1) + (sizeof(T) > 2) + (sizeof(T) > 4);
    return static_cast<PixelType>(2 * width + std::is_signed_v<T>);
  }
}

/** Returns the number of bytes in one pixel of this type. */
DEXEL_EXPORT std::size_t
SizeOf(PixelType type);

/** A view of a caller's pixels. They are in native byte order, and have no gaps between them along axis 0. The view
 * does not know their number, so it is always passed together with a Grid. */
template <typename TVoid>
struct BasicPixels
{
  /** The pixel at the start of the grid's box. */
  TVoid *   data = nullptr;
  PixelType type = PixelType::UInt8;

  /** The steps along axes 1 and 2, in pixels. A stride of 0 means that the rows, or the slices, have no gaps. */
  std::int64_t rowStride = 0;
  std::int64_t sliceStride = 0;
};

/** Pixels that are only read. */
using ConstPixels = BasicPixels<const void>;

/** Pixels that are written. */
using Pixels = BasicPixels<void>;

/** What a buffer holds before it is written. Knowing this can spare writing the background. */
enum class Buffer
{
  /** The buffer may hold anything, so every pixel is written. */
  Unknown,

  /** Every pixel is zero already, so the background is not written again. */
  Zeroed,

  /** The buffer may hold anything, but it comes straight from an allocator and nothing else refers to it. The operating
   * system may then be asked to zero its pages, which is faster than writing them. */
  Fresh
};

} // namespace dexel

#endif
