#ifndef dexelNeighbours_h
#define dexelNeighbours_h

#include "dexelPieces.h"

namespace dexel::detail
{

/** A neighbouring ray. With a slack of 1, runs that only meet at an end are neighbours too. */
struct Neighbour
{
  int row;
  int slice;
  int slack;
};

/** In index order, so that the first half come before the ray itself. None lies along the axis `apart`. */
inline std::vector<Neighbour>
ListNeighbours(Connectivity connectivity, std::optional<int> apart)
{
  const int mostSteps = connectivity == Connectivity::Face ? 1 : connectivity == Connectivity::Edge ? 2 : 3;
  std::vector<Neighbour> neighbours;
  for (const int slice : { -1, 0, 1 })
  {
    for (const int row : { -1, 0, 1 })
    {
      const int steps = (row != 0) + (slice != 0);
      if (steps > 0 && steps <= mostSteps && (row == 0 || apart != 1) && (slice == 0 || apart != 2))
      {
        neighbours.push_back({ row, slice, steps < mostSteps });
      }
    }
  }
  return neighbours;
}

} // namespace dexel::detail

#endif
