// Splits each label into clusters: groups of its runs that lie so far apart that they can be worked on alone.
//
// Closing and hole filling treat each label within its bounding box. A label that is made of a few small blobs, spread
// over the image, has a huge box, and thousands of such labels would each cost as much as the whole image.
#ifndef dexelClusters_h
#define dexelClusters_h

#include "Storage/dexelLabelData.h"

namespace dexel::detail
{

/** A run, and the ray that it lies on. */
struct PlacedRun
{
  VoxelRun run;
  int      row;
  int      slice;
};

/** Some of the runs of one label. */
struct Cluster
{
  Label label = 0;

  /** The smallest box that holds the runs. It holds no other voxel of the label. */
  Box bounds;

  /** The runs, in index order. */
  std::vector<PlacedRun> runs;
};

/** Returns the clusters of the labels for which takes(label) is true, in no particular order.
 * \param gaps A number of voxels for each axis, each at least 1. Any two clusters of one label have at least that many
 *   voxels between their bounds, along one of the axes. */
std::vector<Cluster>
FindClusters(const LabelRays & rays, const std::function<bool(Label)> & takes, const Index & gaps, const Task & task);

} // namespace dexel::detail

#endif
