// Numbers as files store them. Each conversion picks its loop from a table in the order of PixelType.
#include "Images/dexelStoredValues.h"

#include "dexelImageHeader.h"

#include <cassert>
#include <cstring>

namespace dexel::io
{
namespace
{
template <typename T>
void
Rescale(const char * in, std::size_t count, double slope, double intercept, double * out)
{
  for (std::size_t i = 0; i < count; ++i)
  {
    T value;
    std::memcpy(&value, in + i * sizeof(T), sizeof(T));
    out[i] = slope * static_cast<double>(value) + intercept;
  }
}

template <typename T>
void
Narrow(const double * in, std::size_t count, char * out)
{
  for (std::size_t i = 0; i < count; ++i)
  {
    const auto value = static_cast<T>(in[i]);
    std::memcpy(out + i * sizeof(T), &value, sizeof(T));
  }
}
} // namespace

const char *
NameOf(PixelType type)
{
  constexpr TypeCodes<const char *> names{ "uint8", "int8",   "uint16", "int16",   "uint32",
                                           "int32", "uint64", "int64",  "float32", "float64" };
  return FindTypeCode(names, type);
}

void
ToDoubles(const char * in, PixelType type, std::size_t count, double slope, double intercept, double * out)
{
  constexpr std::array functions{ Rescale<std::uint8_t>,  Rescale<std::int8_t>,   Rescale<std::uint16_t>,
                                  Rescale<std::int16_t>,  Rescale<std::uint32_t>, Rescale<std::int32_t>,
                                  Rescale<std::uint64_t>, Rescale<std::int64_t>,  Rescale<float>,
                                  Rescale<double> };
  FindTypeCode(functions, type)(in, count, slope, intercept, out);
}

void
FromDoubles(const double * in, std::size_t count, PixelType type, char * out)
{
  constexpr std::array functions{ Narrow<std::uint8_t>,  Narrow<std::int8_t>,   Narrow<std::uint16_t>,
                                  Narrow<std::int16_t>,  Narrow<std::uint32_t>, Narrow<std::int32_t>,
                                  Narrow<std::uint64_t>, Narrow<std::int64_t>,  Narrow<float>,
                                  Narrow<double> };
  FindTypeCode(functions, type)(in, count, out);
}

void
SwapBytes(char * bytes, std::size_t size, std::size_t width)
{
  if (width <= 1)
  {
    return;
  }
  assert(size % width == 0);
  for (std::size_t at = 0; at < size; at += width)
  {
    std::reverse(bytes + at, bytes + at + width);
  }
}

} // namespace dexel::io
