// Sweeps strips in rounds. Each round takes as few strips as will keep all the threads busy in both stages.
#include "Sweeps/Envelope/dexelStrips.h"

#include "Support/dexelIntegerMath.h"

#include "Support/dexelIntegerMath.h"

#include <tbb/enumerable_thread_specific.h>

namespace dexel::detail
{

void
SweepStrips(const StripLayout &                                          layout,
            const std::function<void(const Strip &, int, void *)> &      within,
            const std::function<void(const Strip &, VoxelRun, void *)> & across,
            const Task &                                                 task)
{
  const int strips = layout.words * DivideUp(layout.rows, layout.height);
  const int bands = DivideUp(layout.height, BandHeight);

  // A range is about a thousand words, and there are enough strips at once to give each thread a few ranges.
  constexpr int wordsInRange = 1024;
  constexpr int rangesForThread = 4;
  const int     slicesInRange = DivideUp(wordsInRange, layout.height);
  const int     bandsInRange = DivideUp(wordsInRange / BandHeight, layout.slices);
  const int     ranges = rangesForThread * static_cast<int>(task.GetThreads());
  const int     atOnce =
    std::min(strips, std::max(DivideUp(ranges * slicesInRange, layout.slices), DivideUp(ranges * bandsInRange, bands)));

  // Slices an even number of cache lines apart would compete for the same sets.
  const auto sliceBytes =
    static_cast<std::ptrdiff_t>((DivideUp(layout.sliceBytes, CacheLineBytes) | 1) * CacheLineBytes);
  const AlignedBlock                            between(sliceBytes * layout.slices * atOnce, true);
  tbb::enumerable_thread_specific<AlignedBlock> scratches([&] { return AlignedBlock(layout.scratchBytes, true); });

  const std::size_t rounds = DivideUp(strips, atOnce);
  for (int first = 0, step = 0; first < strips; first += atOnce)
  {
    // This calls body(strip, i, scratch) for each i below `count`, in each strip of the round.
    const auto stage = [&](std::size_t count, std::size_t grain, const auto & body) {
      const auto work = [&](std::size_t i, std::size_t past) {
        for (void * scratch = scratches.local().As<void>(); i < past; ++i)
        {
          const auto  slot = static_cast<int>(i / count);
          const int   top = (first + slot) / layout.words * layout.height;
          const Strip strip{ (first + slot) % layout.words,
                             { top, std::min(top + layout.height, layout.rows) },
                             between.As<char>() + sliceBytes * layout.slices * slot,
                             sliceBytes };
          body(strip, static_cast<int>(i % count), scratch);
        }
      };
      task.Step(step++, 2 * rounds).ForRanges(std::min(atOnce, strips - first) * count, grain, work);
    };
    stage(layout.slices, slicesInRange, within);
    stage(bands, bandsInRange, [&](const Strip & strip, int band, void * scratch) {
      const int top = strip.rows.begin + band * BandHeight;
      if (top < strip.rows.end)
      {
        across(strip, { top, std::min(top + BandHeight, strip.rows.end) }, scratch);
      }
    });
  }
}

} // namespace dexel::detail
