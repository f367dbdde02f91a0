// The order of work in the envelope sweep and the search for nearest labels.
//
// A strip is one word (64 voxels) of the rays in a range of rows, through all the slices. Its first stage works within
// each slice, and its second stage works across the slices. The distances between the two stages are kept for only a
// few strips at a time, so they never exist for the whole image.
#ifndef dexelStrips_h
#define dexelStrips_h

#include "Storage/dexelBits.h"

namespace dexel::detail
{

/** The second stage takes a band of this many rows at a time. */
constexpr int BandHeight = 8;

struct Strip
{
  int      word;
  VoxelRun rows;

  /** The memory in which the first stage leaves its results for the second. Each slice starts on a cache line. */
  char *         between;
  std::ptrdiff_t sliceBytes;

  /** Returns one slice of that memory, as an array of T. */
  template <typename T>
  [[nodiscard]] T *
  At(int slice) const
  {
    return reinterpret_cast<T *>(between + slice * sliceBytes);
  }

  /** Returns the step from one slice to the next, in items of type T. */
  template <typename T>
  [[nodiscard]] std::ptrdiff_t
  GetSliceStride() const
  {
    return sliceBytes / static_cast<std::ptrdiff_t>(sizeof(T));
  }
};

/** The size of the image in words, rows and slices, and how it is cut into strips. */
struct StripLayout
{
  int words;
  int rows;
  int slices;

  /** The rows in a strip. It is either all the rows, or a whole number of bands. */
  int height;

  /** The memory that each slice of a strip needs, and that each thread needs for scratch. Both start as zeros, and are
   * not cleared between strips. */
  std::size_t sliceBytes;
  std::size_t scratchBytes;
};

/** Sweeps every strip. It calls within(strip, slice, scratch) for each of the strip's slices, and then across(strip,
 * rows, scratch) for each of its bands. Each stage runs in parallel. */
void
SweepStrips(const StripLayout &                                          layout,
            const std::function<void(const Strip &, int, void *)> &      within,
            const std::function<void(const Strip &, VoxelRun, void *)> & across,
            const Task &                                                 task);

} // namespace dexel::detail

#endif
