// Numbers as files store them: their types, their byte order, and their conversion to and from double.
#ifndef dexelStoredValues_h
#define dexelStoredValues_h

#include "dexelFiles.h"
#include "dexelPixels.h"

#include <algorithm>
#include <array>
#include <memory>

namespace dexel::io
{

#ifdef __BYTE_ORDER__
constexpr bool NativeIsBigEndian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
#else
// Microsoft's compiler does not say, and has only little-endian targets.
constexpr bool NativeIsBigEndian = false;
#endif

/** A format's own code for each PixelType, in the order of that enumeration. */
template <typename TCode>
using TypeCodes = std::array<TCode, 10>;

/** Returns the pixel type that a format calls `code`. Throws Error if the code is not in its list. */
template <typename TCode>
PixelType
FindPixelType(const TypeCodes<TCode> & codes, TCode code)
{
  const auto found = std::find(codes.begin(), codes.end(), code);
  if (found == codes.end())
  {
    RefuseUnsupported("its pixels are neither integers nor real numbers; save it as a label image");
  }
  return static_cast<PixelType>(found - codes.begin());
}

/** Returns a format's code for a pixel type. */
template <typename TCode>
TCode
FindTypeCode(const TypeCodes<TCode> & codes, PixelType type)
{
  return codes.at(static_cast<std::size_t>(type));
}

/** Returns whether the type is float32 or float64. */
inline bool
IsFloatingPoint(PixelType type)
{
  return type == PixelType::Float32 || type == PixelType::Float64;
}

/** Converts `count` values of `type`, which need not be aligned: out[i] = slope * in[i] + intercept. */
void
ToDoubles(const char * in, PixelType type, std::size_t count, double slope, double intercept, double * out);

/** Stores `count` values as `type`, which must be able to hold them. */
void
FromDoubles(const double * in, std::size_t count, PixelType type, char * out);

/** Reverses the bytes of each value in a buffer of `size` bytes. A value is `width` bytes wide, so 1 changes nothing.
 */
void
SwapBytes(char * bytes, std::size_t size, std::size_t width);

/** Returns the number that starts at byte `at` of a header. `swapped` says that the header's byte order is not this
 * machine's. */
template <typename T>
T
Peek(std::string_view bytes, std::size_t at, bool swapped)
{
  T value{};
  bytes.copy(reinterpret_cast<char *>(&value), sizeof value, at);
  if (swapped)
  {
    SwapBytes(reinterpret_cast<char *>(&value), sizeof value, sizeof value);
  }
  return value;
}

/** Returns memory that is not cleared. The vast slice that a damaged header claims then costs nothing until it is
 * filled. */
inline std::unique_ptr<char[]>
Allocate(std::size_t size)
{
  return std::unique_ptr<char[]>(new char[size]);
}

} // namespace dexel::io

#endif
