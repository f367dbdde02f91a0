// Finds where labels compete for voxels, from a coarse grid. Most of what a dilation gains is in reach of a single
// label, and needs no distances.
#ifndef dexelRanksInReach_h
#define dexelRanksInReach_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelLabelData.h"

namespace dexel::detail
{

/** Neighbouring voxels along a ray are searched, or passed over, in groups of this many. */
constexpr int GroupLength = 16;
constexpr int GroupsInWord = WordBits / GroupLength;

/** Divides the image into cells, which are one group long. For each, it holds the lowest and the highest rank within a
 * box that covers everything in reach of the cell. If the two are equal, only that label can gain the cell's voxels.
 * If they differ, there may be several, and the two values mean no more than that. */
class RanksInReach
{
public:
  /** Finds the ranks in an image of this size. The label of each run of `seeds` is its rank. */
  RanksInReach(const LabelRays & seeds, const Index & size, const Kernel & kernel, const Task & task);

  /** A range of ranks. The default is the empty range. */
  struct Ranks
  {
    std::int32_t lowest = std::numeric_limits<std::int32_t>::max();
    std::int32_t highest = -1;
  };

  /** Returns the cells that a ray passes through, one for each of its groups. */
  [[nodiscard]] const Ranks *
  Along(int row, int slice) const
  {
    return &m_Cells[(slice / Height * m_Size[1] + row / Height) * m_Size[0]];
  }

  /** Returns the share of the cells with any rank in reach that have several. */
  [[nodiscard]] double
  GetContestedShare() const;

private:
  /** The size of a cell across rows and across slices. */
  static constexpr int Height = 8;

  /** Adds each cell's ranks to the next `cells` cells along an axis, toward the side of `sign`. */
  void
  Spread(int axis, int sign, std::int64_t cells);

  /** The number of cells along each axis. */
  Index              m_Size;
  std::vector<Ranks> m_Cells;
};

} // namespace dexel::detail

#endif
