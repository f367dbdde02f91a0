// Paints a union of unequal balls. Local thickness and dilation by a map of radii are both such a union.
#ifndef dexelBallPainter_h
#define dexelBallPainter_h

#include "Distances/dexelDistanceSweep.h"

namespace dexel::detail
{

/** A ball around a voxel. */
struct VoxelBall
{
  /** The index of the centre. A float holds every index of a grid exactly. */
  std::array<float, 3> centre;

  /** The ball holds the voxels whose squared distance from the centre, in the units of StepLengths, is at most this. It
   * is positive. */
  float limit;
};

/** Gives each wanted voxel the limit of the largest ball that holds it, or zero if no ball does. The other voxels of
 * the output may be overwritten too. \param balls The balls, in any number of lists and in any order. \param wanted The
 * voxels to answer for. Its size is that of the output. */
void
PaintBalls(std::vector<std::vector<VoxelBall>> balls,
           const StepLengths &                 steps,
           const Bits &                        wanted,
           const FloatRows &                   output,
           const Task &                        task);

} // namespace dexel::detail

#endif
