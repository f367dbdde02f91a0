// Mends the diagonals along which polygons were split into triangles.
#ifndef dexelDiagonals_h
#define dexelDiagonals_h

#include "dexelMesh.h"

namespace dexel::detail
{

/** The triangles from `first` up to `last`, which one polygon was split into. */
struct SplitPolygon
{
  std::size_t first;
  std::size_t last;
};

/** Flips each diagonal of a polygon that joins the same two points as another diagonal or an edge does. Such a diagonal
 * has four triangles, so a closed mesh of polygons would not be watertight. The triangles keep their places and labels,
 * and the mesh need not be welded. */
void
SeparateDiagonals(Mesh & mesh, const std::vector<SplitPolygon> & polygons);

} // namespace dexel::detail

#endif
