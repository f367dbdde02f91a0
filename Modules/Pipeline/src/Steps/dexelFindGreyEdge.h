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
  const GreyEdge edge{ image.edge->pixels, image.edge->grid, image.edge->range[0], image.edge->range[1] };
  if (!image.edge->requested && !IsGradual(edge))
  {
    return std::nullopt;
  }
  return edge;
}

} // namespace dexel::detail

#endif
