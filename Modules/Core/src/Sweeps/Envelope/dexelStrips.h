// The order of work in the envelope sweep. A strip is one word of every ray. It is swept within each slice, and then
// across the slices, so what lies between the two stages exists for only a few strips at a time.
#ifndef dexelStrips_h
#define dexelStrips_h

#include "Storage/dexelBits.h"

#include <tbb/enumerable_thread_specific.h>

namespace dexel::detail
{

class Strips
{
public:
  /** The second stage takes this many rows at a time. */
  static constexpr int BandHeight = 8;

  /** Each strip needs `sliceBytes` for each slice, and each thread `scratchBytes`. Both start as zeros. */
  Strips(int words, int rows, int slices, std::size_t sliceBytes, std::size_t scratchBytes, const Task & task)
    : m_Words(words)
    , m_Bands((rows + BandHeight - 1) / BandHeight)
    , m_Slices(slices)
    , m_SliceBytes((sliceBytes + 63) / 64 * 64 | 64)
    , m_Grain(std::max(1, 1024 / rows))
    , m_AtOnce(std::min<int>(words, (4 * static_cast<int>(task.GetThreads()) * m_Grain + slices - 1) / slices))
    , m_Between(m_SliceBytes * slices * m_AtOnce, true)
    , m_Scratch([scratchBytes] { return AlignedBlock(scratchBytes, true); })
  {}

  template <typename T>
  [[nodiscard]] T *
  Between(int word, int slice) const
  {
    return m_Between.As<T>() + (static_cast<std::ptrdiff_t>(word % m_AtOnce) * m_Slices + slice) * GetSliceStride<T>();
  }

  template <typename T>
  [[nodiscard]] std::ptrdiff_t
  GetSliceStride() const
  {
    return static_cast<std::ptrdiff_t>(m_SliceBytes / sizeof(T));
  }

  /** Calls within(word, slice, scratch) for all slices of a strip, then across(word, band, scratch) for all bands. */
  void
  Sweep(const Task &                                  task,
        const std::function<void(int, int, void *)> & within,
        const std::function<void(int, int, void *)> & across)
  {
    const std::size_t rounds = (m_Words + m_AtOnce - 1) / m_AtOnce;
    for (std::size_t round = 0; round < rounds; ++round)
    {
      const int         first = static_cast<int>(round) * m_AtOnce;
      const std::size_t words = std::min(m_AtOnce, m_Words - first);
      const auto        stage = [&](std::size_t which, std::size_t count, std::size_t grain, const auto & body) {
        task.Step(2 * round + which, 2 * rounds).ForRanges(words * count, grain, [&](std::size_t i, std::size_t past) {
          for (void * scratch = m_Scratch.local().As<void>(); i < past; ++i)
          {
            body(first + static_cast<int>(i / count), static_cast<int>(i % count), scratch);
          }
        });
      };
      stage(0, m_Slices, m_Grain, within);
      stage(1, m_Bands, 256 / m_Slices, across);
    }
  }

private:
  int                                           m_Words;
  int                                           m_Bands;
  int                                           m_Slices;
  std::size_t                                   m_SliceBytes; // an odd number of cache lines
  int                                           m_Grain;
  int                                           m_AtOnce;
  AlignedBlock                                  m_Between;
  tbb::enumerable_thread_specific<AlignedBlock> m_Scratch;
};

} // namespace dexel::detail

#endif
