#ifndef dexelPixelRows_h
#define dexelPixelRows_h

#include "dexelBits.h"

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

/** Writes `value` for each set bit, and zero for the rest. */
void
UnpackRows(const Word * words, std::uint64_t value, const RowLayout & layout, Buffer buffer, void * pixels);

} // namespace dexel::detail

#endif
