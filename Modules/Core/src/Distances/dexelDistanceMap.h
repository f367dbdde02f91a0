// Distance maps of label images.
#ifndef dexelDistanceMap_h
#define dexelDistanceMap_h

#include "dexelLabels.h"

namespace dexel::detail
{

/** What a distance map holds on the foreground. */
enum class Inside
{
  Zero,

  /** Minus the distance to the centre of the nearest background voxel, which makes the map a signed one. */
  Negative
};

/** Writes each voxel's distance, in millimetres, to the centre of the nearest foreground voxel. Every label is
 * foreground, and the outside of the image is neither foreground nor background. An image with no foreground gets
 * infinity everywhere. A signed map of an image with no background gets minus infinity everywhere.
 * \param output One float for each voxel of the grid's box, in index order and with no gaps.
 * \throws Error if the grid's spacings differ by a factor of more than 10^9. */
void
MapDistance(const Labels & labels, Inside inside, float * output, const Context & context = {});

} // namespace dexel::detail

#endif
