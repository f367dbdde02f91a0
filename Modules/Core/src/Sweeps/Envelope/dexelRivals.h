// Where labels compete, from a coarse grid of the ranks in reach.
#ifndef dexelRivals_h
#define dexelRivals_h

#include "Shape/dexelKernel.h"
#include "Storage/dexelLabelData.h"

namespace dexel::detail
{

/** Neighbours along a ray are searched, or passed over, in groups of this many. */
constexpr int GroupLength = 16;
constexpr int GroupsInWord = WordBits / GroupLength;

/** For cells of voxels, the lowest and the highest rank in a box that holds all that is in reach of the cell. Where
 * the two are one, there is nothing to measure; where they differ, they may be any two. */
class Rivals
{
public:
  /** Each run's label is its rank. */
  Rivals(const LabelRays & seeds, const Index & size, const Kernel & kernel, const Task & task);

  struct Ranks
  {
    std::int32_t lowest = std::numeric_limits<std::int32_t>::max();
    std::int32_t highest = -1;
  };

  /** One for each group of the ray. */
  [[nodiscard]] const Ranks *
  Along(int row, int slice) const
  {
    return &m_Cells[(slice / Height * m_Size[1] + row / Height) * m_Size[0]];
  }

  /** Of the cells that have a rank in reach, the share that have several. */
  [[nodiscard]] double
  GetContestedShare() const;

private:
  /** Of a cell, across rows and across slices. */
  static constexpr int Height = 8;

  void
  Spread(int axis, int sign, std::int64_t cells);

  Index              m_Size;
  std::vector<Ranks> m_Cells;
};

} // namespace dexel::detail

#endif
