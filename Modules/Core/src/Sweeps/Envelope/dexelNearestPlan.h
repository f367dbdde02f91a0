// Plans a search for nearest labels, by finding the parts of the image in which each of its three passes is needed.
#ifndef dexelNearestPlan_h
#define dexelNearestPlan_h

#include "Sweeps/Envelope/dexelNearestSweep.h"

namespace dexel::detail
{

/** Three masks, each with one bit for each group of GroupLength voxels along a ray. They are found backward, from the
 * voxels that need an answer to the rays that must be measured for them. */
struct NearestPlan
{
  NearestPlan(const NearestSearch & search, const Task & task);

  /** Returns the bits of the groups that make up one word of voxels. */
  static std::uint8_t
  GroupsOf(const Bits & groups, int word, int row, int slice)
  {
    const auto first = static_cast<unsigned int>(word) * GroupsInWord;
    return groups.Row(row, slice)[first / WordBits] >> first % WordBits & ((1U << GroupsInWord) - 1);
  }

  /** Returns one bit for each group of a word, which is set if the group holds a voxel. */
  static Word
  GroupsHeld(Word voxels)
  {
    static_assert(GroupLength == 16);

    // Adding all ones to a group's low bits carries into its highest bit unless they are zero.
    constexpr Word lowBits = 0x7fff7fff7fff7fff;
    const Word     highBits = (((voxels & lowBits) + lowBits) | voxels) & ~lowBits;

    // The product moves bits 15, 31, 47 and 63 to the top four bits.
    constexpr Word gather = 0x0000200040008001;
    return (highBits * gather) >> (WordBits - GroupsInWord);
  }

  /** The groups that hold a wanted voxel and have several labels in reach. The pass across slices answers for these. */
  Bits contested;

  /** The groups whose keys that pass reads. The pass across rows answers for these. */
  Bits inSlices;

  /** The groups whose keys the pass across rows reads. They are measured along the rays. */
  Bits onRays;
};

} // namespace dexel::detail

#endif
