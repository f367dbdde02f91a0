// Small operations on whole numbers and on words of bits, which the inner loops share.
#ifndef dexelIntegerMath_h
#define dexelIntegerMath_h

#include <hwy/base.h>

#include <cassert>
#include <cstdint>

namespace dexel::detail
{

/** The size of a cache line in bytes, on x86-64 and on most ARM processors. */
constexpr int CacheLineBytes = 64;

/** Returns how many groups of `size` it takes to hold `count` items. */
template <typename TCount, typename TSize>
constexpr auto
DivideUp(TCount count, TSize size)
{
  return (count + size - 1) / size;
}

/** Returns the index of the lowest set bit of a word that is not zero. The loop
 * `for (; word != 0; word &= word - 1)` clears that bit each time round, and so visits every set bit in order. */
HWY_INLINE int
LowestSetBit(std::uint64_t word)
{
  assert(word != 0);
  return static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(word));
}

/** Returns the number of clear bits above the highest set bit of a word that is not zero. */
HWY_INLINE int
CountLeadingZeros(std::uint64_t word)
{
  assert(word != 0);
  return static_cast<int>(hwy::Num0BitsAboveMS1Bit_Nonzero64(word));
}

} // namespace dexel::detail

#endif
