#ifndef dexelPixels_h
#define dexelPixels_h

#include "dexelExport.h"

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace dexel
{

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
    constexpr int width = (sizeof(T) > 1) + (sizeof(T) > 2) + (sizeof(T) > 4);
    return static_cast<PixelType>(2 * width + std::is_signed_v<T>);
  }
}

/** Bytes in one pixel. */
DEXEL_EXPORT std::size_t
SizeOf(PixelType type);

/** A caller's pixels, in native byte order and adjacent along axis 0. A Grid gives their number. */
template <typename TVoid>
struct BasicPixels
{
  TVoid *   data = nullptr;
  PixelType type = PixelType::UInt8;

  /** Steps along axes 1 and 2, in pixels; 0 means no gaps. */
  std::int64_t rowStride = 0;
  std::int64_t sliceStride = 0;
};

using ConstPixels = BasicPixels<const void>;
using Pixels = BasicPixels<void>;

/** What a buffer holds before it is written. Background is not written again to a zeroed one. */
enum class Buffer
{
  Unknown,
  Zeroed,

  /** Anything, but it comes straight from an allocator and nothing else refers to it. */
  Fresh
};

} // namespace dexel

#endif
