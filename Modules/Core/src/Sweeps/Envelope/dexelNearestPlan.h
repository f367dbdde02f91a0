// The parts of an image that a search for nearest labels has to measure.
#ifndef dexelNearestPlan_h
#define dexelNearestPlan_h

#include "Sweeps/Envelope/dexelNearestSweep.h"

namespace dexel::detail
{

/** Each mask has one bit for each group of voxels. */
struct NearestPlan
{
  NearestPlan(const NearestSearch & search, const Task & task);

  /** The bits of one word's groups. */
  static std::uint8_t
  GroupsOf(const Bits & groups, int word, int row, int slice)
  {
    const auto first = static_cast<unsigned int>(word) * GroupsInWord;
    return groups.Row(row, slice)[first / WordBits] >> first % WordBits & ((1U << GroupsInWord) - 1);
  }

  /** A bit for each group of a word that has a voxel. */
  static Word
  GroupsHeld(Word voxels)
  {
    static_assert(GroupLength == 16);
    // The sum carries into each group's highest bit, and the product gathers those four.
    constexpr Word low = 0x7fff7fff7fff7fff;
    return ((((voxels & low) + low) | voxels) & ~low) * 0x0000200040008001 >> 60;
  }

  /** The groups that hold a wanted voxel and need measuring. */
  Bits contested;

  /** What the contested groups ask across slices, and what those ask in turn across rows. */
  Bits inSlices;
  Bits onRays;
};

} // namespace dexel::detail

#endif
