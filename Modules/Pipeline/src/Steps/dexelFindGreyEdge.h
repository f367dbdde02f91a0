// Decides whether the surface of a label image follows the grey scan that came with it.
#ifndef dexelFindGreyEdge_h
#define dexelFindGreyEdge_h

#include "Contour/dexelGreyEdge.h"
#include "dexelValue.h"

namespace dexel::detail
{

/** Returns the edge to follow. There is none if the image came with no scan, or if it is a threshold of something that
 * was a mask already. Throws Error if the scan lies on another lattice. */
inline std::optional<GreyEdge>
FindGreyEdge(const LabelImage & image)
{
  if (!image.edge)
  {
    return std::nullopt;
  }
  // A threshold's own edge is not expected anywhere, since a boolean may have cut all of it away.
  const ScanEdge & scan = *image.edge;
  const GreyEdge   edge{ scan.pixels, scan.grid, scan.range[0], scan.range[1], scan.requested };
  if (!scan.requested && !IsGradual(edge, image.labels))
  {
    return std::nullopt;
  }
  return edge;
}

} // namespace dexel::detail

#endif
