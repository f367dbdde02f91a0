// Sorts runs into their rays, by one counting sort for each band of rows.
#include "Sweeps/Envelope/dexelBandedRays.h"

#include "Sweeps/Envelope/dexelStrips.h"

#include <numeric>

namespace dexel::detail
{

BandedRays::BandedRays(std::vector<std::vector<Piece>> pieces, int words, int slices, const Task & task)
  : m_Bands(pieces.size() / words)
{
  task.For(m_Bands.size(), [&](std::size_t band) {
    // Ray i is counted at i + 2, so that the partial sums leave its start at i + 1. Placing its runs moves that entry
    // on to its end, which is the start of ray i + 1.
    auto & [offsets, runs] = m_Bands[band];
    offsets.resize(static_cast<std::size_t>(slices) * BandHeight + 2);
    for (int word = 0; word < words; ++word)
    {
      for (const Piece & piece : pieces[band * words + word])
      {
        ++offsets[piece.ray + 2];
      }
    }
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    runs.resize(offsets.back());
    for (int word = 0; word < words; ++word)
    {
      for (const Piece & piece : std::exchange(pieces[band * words + word], {}))
      {
        runs[offsets[piece.ray + 1]++] = piece.run;
      }
    }
  });
}

Ray<LabelRun>
BandedRays::operator()(int row, int slice) const
{
  const auto & [offsets, runs] = m_Bands[row / BandHeight];
  const std::size_t ray = static_cast<std::size_t>(slice) * BandHeight + row % BandHeight;
  return { runs.data() + offsets[ray], runs.data() + offsets[ray + 1] };
}

} // namespace dexel::detail
