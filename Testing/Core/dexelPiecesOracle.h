// Connected components by brute force: a flood from voxel to voxel. It shares no code with the library.
#ifndef dexelPiecesOracle_h
#define dexelPiecesOracle_h

#include "dexelOracle.h"
#include "dexelPieces.h"

namespace oracle
{

/** Returns the steps from a voxel to its neighbours. */
inline std::vector<Index>
StepsOf(dexel::Connectivity connectivity)
{
  const std::map<int, int> mostAxes{ { 6, 1 }, { 18, 2 }, { 26, 3 } };
  std::vector<Index>       steps;
  ForEachIndex({ { -1, -1, -1 }, { 3, 3, 3 } }, [&](const Index & step) {
    const auto axes = std::abs(step[0]) + std::abs(step[1]) + std::abs(step[2]);
    if (axes > 0 && axes <= mostAxes.at(static_cast<int>(connectivity)))
    {
      steps.push_back(step);
    }
  });
  return steps;
}

/** Returns the voxels of each component of each label, in the index order of the components' first voxels. */
inline std::vector<std::vector<Index>>
ListPieces(Volume labels, const std::vector<Index> & steps)
{
  std::vector<std::vector<Index>> pieces;
  ForEachIndex(labels.box, [&](const Index & first) {
    const Label label = labels.Get(first);
    if (label == 0)
    {
      return;
    }
    std::vector<Index> & piece = pieces.emplace_back(1, first);
    labels.values[labels.Place(first)] = 0;
    for (std::size_t i = 0; i < piece.size(); ++i)
    {
      for (const Index & step : steps)
      {
        const Index next = Move(piece[i], step, 1);
        if (labels.Get(next) == label)
        {
          labels.values[labels.Place(next)] = 0;
          piece.push_back(next);
        }
      }
    }
  });
  return pieces;
}

/** Returns whether a voxel of the piece lies at either end of one of the axes. */
inline bool
TouchesBorder(const std::vector<Index> & piece, const dexel::Box & box, const std::vector<int> & axes)
{
  return std::any_of(piece.begin(), piece.end(), [&](const Index & at) {
    return std::any_of(axes.begin(), axes.end(), [&](int axis) {
      return at[axis] == box.start[axis] || at[axis] + 1 == box.start[axis] + box.size[axis];
    });
  });
}

} // namespace oracle

#endif
