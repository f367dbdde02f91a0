// The parts of an image that a search for nearest labels has to measure.
#ifndef dexelNearestPlan_h
#define dexelNearestPlan_h

#include "Sweeps/Envelope/dexelNearestSweep.h"
#include "Sweeps/Envelope/dexelRivals.h"

namespace dexel::detail
{

/** Ranks need measuring only where labels compete, and whole keys everywhere. */
enum class Answer
{
  Ranks,
  Keys
};

/** Each mask has one bit for each group of voxels. */
struct NearestPlan
{
  NearestPlan(const NearestSearch & search, Answer answer, const Task & task);

  /** The bits of one word's groups. */
  static std::uint8_t
  GroupsOf(const Bits & groups, int word, int row, int slice)
  {
    const auto first = static_cast<unsigned int>(word) * GroupsInWord;
    return groups.Row(row, slice)[first / WordBits] >> first % WordBits & ((1U << GroupsInWord) - 1);
  }

  Metric metric;
  Rivals rivals;

  /** The groups that hold a wanted voxel, and those of them where labels compete. */
  Bits wanted;
  Bits contested;

  /** What the contested groups ask across slices, and what those ask in turn across rows. */
  Bits inSlices;
  Bits onRays;
};

} // namespace dexel::detail

#endif
