// Finds the contested groups, and dilates them back across slices and then across rows to find what they depend on.
#include "Sweeps/Envelope/dexelNearestPlan.h"

#include "Sweeps/Bits/dexelBitSweep.h"

namespace dexel::detail
{

Metric
MetricOfKeys(const Kernel & kernel, const Index & image, int rankBits)
{
  // A key is a signed 64-bit number, and the sum of two keys must fit as well.
  constexpr int keyBits = 61;

  // Costs get the same bits for any usual number of labels, so that a part of an image breaks near-ties as the whole
  // image would.
  constexpr int usualRankBits = 12;
  return { kernel, image, keyBits - std::max(rankBits, usualRankBits) };
}

NearestPlan::NearestPlan(const NearestSearch & search, const Task & task)
  : contested({ std::int64_t{ search.wanted.GetWordsInRow() } * GroupsInWord,
                search.wanted.GetSize()[1],
                search.wanted.GetSize()[2] })
  , inSlices({})
  , onRays({})
{
  const RanksInReach * ranksInReach = search.ranksInReach;
  ForRowBlocks(search.wanted.GetSize(), task, [&](int slice, int firstRow, int lastRow) {
    const unsigned int          words = search.wanted.GetWordsInRow();
    std::vector<Word>           several(contested.GetWordsInRow(), ~Word{ 0 });
    const RanksInReach::Ranks * ranks = nullptr;
    for (int row = firstRow; row < lastRow; ++row)
    {
      // `several` marks the groups that have several labels in reach. It changes only from one row of cells to the
      // next.
      if (ranksInReach != nullptr && ranks != ranksInReach->Along(row, slice))
      {
        ranks = ranksInReach->Along(row, slice);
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
        groups[first / WordBits] |= (GroupsHeld(voxels[word]) << (first % WordBits)) & several[first / WordBits];
      }
    }
  });
  const Kernel back = search.kernel.Reflected().Without(0);
  inSlices = SweepBits(contested, back.Without(1), task);
  onRays = SweepBits(inSlices, back.Without(2), task);
}

} // namespace dexel::detail
