// Turns the connectivity of voxels into a list of neighbouring rays, so that components can be found from whole runs.
#ifndef dexelNeighbours_h
#define dexelNeighbours_h

#include "dexelPieces.h"

namespace dexel::detail
{

/** A neighbouring ray, as a step across rows and a step across slices. */
struct Neighbour
{
  int row;
  int slice;

  /** How far a run is widened at each end before it is tested for overlap with the runs of this ray. It is 1 if voxels
   * that are also one step apart along the ray count as neighbours, and otherwise 0. */
  int widening;
};

/** Returns the neighbours of a ray in index order, so the first half of them come before the ray itself. If
 * `skippedAxis` is 1 or 2, no neighbour lies a step along that axis. */
inline std::vector<Neighbour>
ListNeighbours(Connectivity connectivity, std::optional<int> skippedAxis)
{
  // Two voxels are neighbours if they are one step apart along at most this many axes.
  int mostSteps = 3;
  if (connectivity == Connectivity::Face)
  {
    mostSteps = 1;
  }
  else if (connectivity == Connectivity::Edge)
  {
    mostSteps = 2;
  }
  std::vector<Neighbour> neighbours;
  for (const int slice : { -1, 0, 1 })
  {
    for (const int row : { -1, 0, 1 })
    {
      const int steps = (row != 0) + (slice != 0);
      if (steps > 0 && steps <= mostSteps && (row == 0 || skippedAxis != 1) && (slice == 0 || skippedAxis != 2))
      {
        neighbours.push_back({ row, slice, steps < mostSteps });
      }
    }
  }
  return neighbours;
}

} // namespace dexel::detail

#endif
