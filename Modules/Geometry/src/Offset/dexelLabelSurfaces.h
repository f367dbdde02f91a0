// Surfaces of label images that follow the edge in a grey scan, and offsets that are measured from them.
#ifndef dexelLabelSurfaces_h
#define dexelLabelSurfaces_h

#include "Contour/dexelGreyEdge.h"
#include "dexelMesh.h"
#include "dexelMorphology.h"

namespace dexel::detail
{

/** Returns a closed surface for each label, as ToMesh does. Wherever the grey values cross a level between a voxel of
 * the label and its neighbour outside, the surface passes through that crossing. It is smooth elsewhere, and it holds
 * exactly the centres of the label's voxels. Gives a note if the scan has the edge along hardly any of the surface.
 * Throws Error for a 2-D image, and as GreyEdgeReader does. */
Mesh
ToGreyMesh(const Labels & labels, const GreyEdge & edge, const Context & context);

/** Does what ApplyToSurface does, but measures from the surface that ToGreyMesh gives. */
Mesh
ApplyToGreySurface(const Labels &     labels,
                   const GreyEdge &   edge,
                   const Morphology & morphology,
                   double             spacing,
                   const Context &    context);

} // namespace dexel::detail

#endif
