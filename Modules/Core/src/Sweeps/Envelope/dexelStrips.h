// The order of work in the envelope sweep. A strip is one word of the rays in a range of rows. It is swept within each
// slice, and then across the slices, so what lies between the two stages exists for only a few strips at a time.
#ifndef dexelStrips_h
#define dexelStrips_h

#include "Storage/dexelBits.h"

namespace dexel::detail
{

/** The second stage takes this many rows at a time. */
constexpr int BandHeight = 8;

struct Strip
{
  int      word;
  VoxelRun rows;

  /** What the first stage leaves for the second, at the start of a cache line. */
  char *         between;
  std::ptrdiff_t sliceBytes;

  template <typename T>
  [[nodiscard]] T *
  At(int slice) const
  {
    return reinterpret_cast<T *>(between + slice * sliceBytes);
  }

  template <typename T>
  [[nodiscard]] std::ptrdiff_t
  GetSliceStride() const
  {
    return sliceBytes / static_cast<std::ptrdiff_t>(sizeof(T));
  }
};

struct StripLayout
{
  int words;
  int rows;
  int slices;

  /** Of a strip: all the rows, or a whole number of bands. */
  int height;

  /** For each slice of a strip, and for each thread. Both start as zeros. */
  std::size_t sliceBytes;
  std::size_t scratchBytes;
};

/** Calls within(strip, slice, scratch) for all slices of each strip, and then across(strip, rows, scratch) for all of
 * its bands. Each stage runs in parallel. */
void
SweepStrips(const StripLayout &                                          layout,
            const std::function<void(const Strip &, int, void *)> &      within,
            const std::function<void(const Strip &, VoxelRun, void *)> & across,
            const Task &                                                 task);

} // namespace dexel::detail

#endif
