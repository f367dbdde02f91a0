#include "Sweeps/Envelope/dexelNearestPlan.h"

#include "Sweeps/Bits/dexelBitSweep.h"

namespace dexel::detail
{

// Costs and ranks share a key. Costs get the same bits for any usual number of labels, so that a part of an image
// breaks near-ties as the whole would.
Metric
MetricOfKeys(const Kernel & kernel, const Index & image, int rankBits)
{
  return { kernel, image, 61 - std::max(rankBits, 12) };
}

NearestPlan::NearestPlan(const NearestSearch & search, const Task & task)
  : contested({ std::int64_t{ search.wanted.GetWordsInRow() } * GroupsInWord,
                search.wanted.GetSize()[1],
                search.wanted.GetSize()[2] })
  , inSlices({})
  , onRays({})
{
  const Rivals * rivals = search.rivals;
  ForRowBlocks(search.wanted.GetSize(), task, [&](int slice, int firstRow, int lastRow) {
    const unsigned int    words = search.wanted.GetWordsInRow();
    std::vector<Word>     several(contested.GetWordsInRow(), ~Word{ 0 });
    const Rivals::Ranks * ranks = nullptr;
    for (int row = firstRow; row < lastRow; ++row)
    {
      if (rivals != nullptr && ranks != rivals->Along(row, slice))
      {
        ranks = rivals->Along(row, slice);
        std::fill(several.begin(), several.end(), 0);
        for (unsigned int group = 0; group < words * GroupsInWord; ++group)
        {
          several[group / WordBits] |= Word{ ranks[group].lowest < ranks[group].highest } << group % WordBits;
        }
      }
      const Word * voxels = search.wanted.Row(row, slice);
      Word *       groups = contested.Row(row, slice);
      for (unsigned int word = 0, first = 0; word < words; ++word, first += GroupsInWord)
      {
        groups[first / WordBits] |= GroupsHeld(voxels[word]) << first % WordBits & several[first / WordBits];
      }
    }
  });
  const Kernel back = search.kernel.Reflected().Without(0);
  inSlices = SweepBits(contested, back.Without(1), task);
  onRays = SweepBits(inSlices, back.Without(2), task);
}

} // namespace dexel::detail
