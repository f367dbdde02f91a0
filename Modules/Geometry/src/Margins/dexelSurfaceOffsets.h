// Dilation and erosion of a label image, measured from the surfaces of its labels and sampled on its own voxels.
#ifndef dexelSurfaceOffsets_h
#define dexelSurfaceOffsets_h

#include "Contour/dexelGreyEdge.h"
#include "Margins/dexelSurfaceSearch.h"
#include "Margins/dexelVoxelOffsets.h"

namespace dexel::detail
{

/** A label image with the surface of each label. A label's rank is its place in the rising order of labels. */
struct LabelsWithSurfaces
{
  /** Makes the surfaces, which follow `edge` unless that is null. Throws as GreyEdgeReader does. */
  LabelsWithSurfaces(LabelData image, const GreyEdge * edge, const Task & task);

  /** Returns the rank of a label that is present. */
  [[nodiscard]] std::uint32_t
  RankOf(Label label) const;

  LabelData labels;

  /** By rank. Bounds and vertices are in steps from the image's first voxel. */
  std::vector<LabelSummary> summaries;
  std::vector<Mesh>         surfaces;
};

/** Returns the labels dilated or eroded by `radii`, which are millimetres along the grid's axes. A voxel changes if its
 * centre is in reach of a surface, or with `roundOutward` if any of it is. `tree` is that of the image's surfaces.
 *
 * A dilation is given on `frame`, which holds the image's box. An erosion is too, but sees the image's own border. */
LabelData
OffsetFromSurfaces(const LabelsWithSurfaces & image,
                   const SurfaceTree &        tree,
                   const Radii &              radii,
                   const OffsetKind &         kind,
                   bool                       roundOutward,
                   const Box &                frame,
                   const Task &               task);

/** Returns the radii, in steps of the grid, within which a voxel finds a surface that has grown by `radii` millimetres.
 */
Radii
ReachOfGrowth(const Radii & radii, const Grid & grid);

} // namespace dexel::detail

#endif
