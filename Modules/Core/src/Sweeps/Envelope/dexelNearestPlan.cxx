#include "Sweeps/Envelope/dexelNearestPlan.h"

#include "Sweeps/Bits/dexelBitSweep.h"

namespace dexel::detail
{
namespace
{
/** Costs and ranks share a key. Costs get the same bits for any usual number of labels, so that a part of an image
 * breaks near-ties as the whole would. */
int
CostBits(int rankBits)
{
  return 61 - std::max(rankBits, 12);
}
} // namespace

NearestPlan::NearestPlan(const NearestSearch & search, Answer answer, const Task & task)
  : metric(search.kernel, search.image, CostBits(search.rankBits))
  , rivals(search.seeds, search.wanted.GetSize(), metric, task)
  , wanted({ std::int64_t{ search.wanted.GetWordsInRow() } * GroupsInWord,
             search.seeds.GetRows(),
             search.seeds.GetSlices() })
  , contested(wanted.GetSize())
  , inSlices({})
  , onRays({})
{
  ForRowBlocks(search.wanted.GetSize(), task, [&](int slice, int firstRow, int lastRow) {
    const unsigned int words = search.wanted.GetWordsInRow();
    for (int row = firstRow; row < lastRow; ++row)
    {
      const Word *          voxels = search.wanted.Row(row, slice);
      const Rivals::Ranks * ranks = rivals.Along(row, slice);
      for (unsigned int word = 0, first = 0; word < words; ++word, first += GroupsInWord)
      {
        if (voxels[word] == 0)
        {
          continue;
        }
        Word held = 0;
        Word several = answer == Answer::Keys ? ~Word{ 0 } : 0;
        for (int group = 0; group < GroupsInWord; ++group)
        {
          held |= Word{ static_cast<std::uint16_t>(voxels[word] >> group * GroupLength) != 0 } << group;
          several |= Word{ ranks[first + group].lowest != ranks[first + group].highest } << group;
        }
        wanted.Row(row, slice)[first / WordBits] |= held << first % WordBits;
        contested.Row(row, slice)[first / WordBits] |= (held & several) << first % WordBits;
      }
    }
  });
  const Kernel back = search.kernel.Reflected().Without(0);
  inSlices = SweepBits(contested, back.Without(1), task);
  onRays = SweepBits(inSlices, back.Without(2), task);
}

} // namespace dexel::detail
