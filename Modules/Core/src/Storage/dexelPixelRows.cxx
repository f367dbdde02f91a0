// The SIMD loops between pixels and bits. Each compares a vector of pixels, and stores the lane mask as bits.
//
// Highway compiles this file once for each instruction set, and the functions at its end pick the best one at run time.
#include "Storage/dexelPixelRows.h"

#include "Support/dexelIntegerMath.h"

#include <hwy/cache_control.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Storage/dexelPixelRows.cxx"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each instruction set.
#include "Support/dexelLanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dexel::detail::HWY_NAMESPACE
{

/** Returns the word of bits for 64 pixels. test(i) gives the lane mask for the vector of pixels that starts at i. */
template <typename D, typename TTest>
HWY_INLINE Word
CollectWord(D d, const TTest & test)
{
  Word word = 0;
  for (std::size_t i = 0; i < WordBits; i += hn::Lanes(d))
  {
    word |= MaskToWord(d, test(i)) << i;
  }
  return word;
}

/** Fills the words of one row. read(pixels, first) turns 64 pixels into a word. Unless `first` is set, it may also look
 * at the pixel before them. Nothing outside the row is read. */
template <typename T, typename TRead>
HWY_INLINE void
ReadRow(const T * row, int length, Word * words, const TRead & read)
{
  const int whole = length / WordBits;
  const int rest = length % WordBits;
  if (whole == 0)
  {
    // A row that is shorter than a word is copied, so that a whole word can be read.
    std::array<T, WordBits> padded{};
    std::memcpy(padded.data(), row, rest * sizeof(T));
    words[0] = read(padded.data(), true) & ~(~Word{ 0 } << rest);
    return;
  }
  words[0] = read(row, true);
  for (int word = 1; word < whole; ++word)
  {
    words[word] = read(row + word * WordBits, false);
  }
  if (rest != 0)
  {
    // The last 64 pixels are read, and those that the word before has taken already are shifted out.
    words[whole] = read(row + length - WordBits, false) >> (WordBits - rest);
  }
}

/** Prefetches the word's worth of pixels that lies one page ahead, since the processor's own prefetching stops at the
 * end of each page. The address may lie past the image, which is harmless. */
template <typename T>
HWY_INLINE void
PrefetchBeyond(const T * pixels)
{
  constexpr std::size_t ahead = 4096;
  for (std::size_t line = 0; line < sizeof(T); ++line)
  {
    const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(pixels) + ahead + CacheLineBytes * line;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not be moved past its array
    hwy::Prefetch(reinterpret_cast<const char *>(address));
  }
}

template <typename T>
const T *
RowAt(const void * pixels, const RowLayout & layout, int row)
{
  return reinterpret_cast<const T *>(static_cast<const char *>(pixels) + row * layout.strideInBytes);
}

/** Does PackRows for pixels of the unsigned type T. */
template <typename T>
ValueBits
Pack(const void * pixels, const RowLayout & layout, Word * words)
{
  const hn::CappedTag<T, WordBits> d;
  const int                        wordsInRow = DivideUp(layout.length, WordBits);

  // Each lane gathers the bits that are set in some pixel, and the bits that are clear in some pixel that is not zero.
  auto any = hn::Zero(d);
  auto missing = hn::Zero(d);
  for (int row = 0; row < layout.count; ++row, words += wordsInRow)
  {
    ReadRow(RowAt<T>(pixels, layout, row), layout.length, words, [&](const T * at, bool) HWY_ATTR {
      PrefetchBeyond(at);
      return ~CollectWord(d, [&](std::size_t i) HWY_ATTR {
        const auto value = hn::LoadU(d, at + i);
        const auto zero = hn::Eq(value, hn::Zero(d));
        any = hn::Or(any, value);
        missing = hn::Or(missing, hn::IfThenZeroElse(zero, hn::Not(value)));
        return zero;
      });
    });
  }
  std::array<T, WordBits> anyLanes{};
  std::array<T, WordBits> missingLanes{};
  hn::StoreU(any, d, anyLanes.data());
  hn::StoreU(missing, d, missingLanes.data());
  ValueBits seen;
  for (std::size_t i = 0; i < hn::Lanes(d); ++i)
  {
    seen.any |= anyLanes[i];
    seen.all &= static_cast<T>(~missingLanes[i]);
  }
  return seen;
}

/** Does MarkChanges for pixels of the unsigned type T. */
template <typename T>
void
Mark(const void * pixels, const RowLayout & layout, Word * words)
{
  const hn::CappedTag<T, WordBits> d;
  const int                        wordsInRow = DivideUp(layout.length, WordBits);
  std::array<T, WordBits + 1>      shifted{};
  for (int row = 0; row < layout.count; ++row, words += wordsInRow)
  {
    ReadRow(RowAt<T>(pixels, layout, row), layout.length, words, [&](const T * at, bool first) HWY_ATTR {
      PrefetchBeyond(at);

      // The first pixels of a row are compared with a copy of themselves that starts with a zero.
      if (first)
      {
        std::memcpy(shifted.data() + 1, at, WordBits * sizeof(T));
      }
      const T * before = first ? shifted.data() : at - 1;
      return ~CollectWord(
        d, [&](std::size_t i) HWY_ATTR { return hn::Eq(hn::LoadU(d, at + i), hn::LoadU(d, before + i)); });
    });
  }
}

/** Does MarkDifferences for pixels of the unsigned type T. */
template <typename T>
void
Compare(const T * a, const T * b, std::size_t count, Word * words)
{
  const hn::CappedTag<T, WordBits> d;
  for (std::size_t word = 0; word < count; ++word, a += WordBits, b += WordBits)
  {
    words[word] =
      ~CollectWord(d, [&](std::size_t i) HWY_ATTR { return hn::Eq(hn::LoadU(d, a + i), hn::LoadU(d, b + i)); });
  }
}

/** Does UnpackRows for pixels of the unsigned type T. */
template <typename T>
void
Unpack(const Word * words, std::uint64_t value, const RowLayout & layout, Buffer buffer, void * pixels)
{
  const hn::CappedTag<T, WordBits> d;
  const int                        length = layout.length;
  const int                        whole = length / WordBits;
  const int                        rest = length % WordBits;
  const auto                       write = [&](Word word, T * at) HWY_ATTR {
    for (std::size_t i = 0; i < WordBits; i += hn::Lanes(d))
    {
      hn::StoreU(hn::IfThenElseZero(WordToMask(d, word >> i), hn::Set(d, static_cast<T>(value))), d, at + i);
    }
  };
  const bool writesZeros = buffer != Buffer::Zeroed;
  for (int row = 0; row < layout.count; ++row, words += whole + (rest != 0))
  {
    T * out = reinterpret_cast<T *>(static_cast<char *>(pixels) + row * layout.strideInBytes);
    for (int word = 0; word < whole; ++word)
    {
      if (writesZeros || words[word] != 0)
      {
        write(words[word], out + word * WordBits);
      }
    }
    if (rest == 0 || (!writesZeros && words[whole] == 0))
    {
      continue;
    }

    // The end of a row is written as its last 64 pixels, or through a copy if the row is shorter than that.
    if (whole > 0)
    {
      write(words[whole] << (WordBits - rest) | words[whole - 1] >> rest, out + length - WordBits);
    }
    else
    {
      std::array<T, WordBits> padded;
      write(words[0], padded.data());
      std::memcpy(out, padded.data(), rest * sizeof(T));
    }
  }
}

ValueBits
PackRows(const void * pixels, const RowLayout & layout, Word * words)
{
  return ForWidth(layout.width, [&](auto zero) { return Pack<decltype(zero)>(pixels, layout, words); });
}

void
MarkChanges(const void * pixels, const RowLayout & layout, Word * words)
{
  ForWidth(layout.width, [&](auto zero) { Mark<decltype(zero)>(pixels, layout, words); });
}

void
UnpackRows(const Word * words, std::uint64_t value, const RowLayout & layout, Buffer buffer, void * pixels)
{
  ForWidth(layout.width, [&](auto zero) { Unpack<decltype(zero)>(words, value, layout, buffer, pixels); });
}

void
MarkDifferences(const void * a, const void * b, std::size_t width, std::size_t count, Word * words)
{
  ForWidth(width, [&](auto zero) {
    using T = decltype(zero);
    Compare(static_cast<const T *>(a), static_cast<const T *>(b), count, words);
  });
}

} // namespace dexel::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dexel::detail
{
HWY_EXPORT(PackRows);
HWY_EXPORT(MarkChanges);
HWY_EXPORT(MarkDifferences);
HWY_EXPORT(UnpackRows);

ValueBits
PackRows(const void * pixels, const RowLayout & layout, Word * words)
{
  return HWY_DYNAMIC_DISPATCH(PackRows)(pixels, layout, words);
}

void
MarkChanges(const void * pixels, const RowLayout & layout, Word * words)
{
  HWY_DYNAMIC_DISPATCH(MarkChanges)(pixels, layout, words);
}

void
MarkDifferences(const void * a, const void * b, std::size_t width, std::size_t count, Word * words)
{
  HWY_DYNAMIC_DISPATCH(MarkDifferences)(a, b, width, count, words);
}

void
UnpackRows(const Word * words, std::uint64_t value, const RowLayout & layout, Buffer buffer, void * pixels)
{
  HWY_DYNAMIC_DISPATCH(UnpackRows)(words, value, layout, buffer, pixels);
}
} // namespace dexel::detail
#endif
