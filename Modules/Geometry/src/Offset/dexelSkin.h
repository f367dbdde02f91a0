// The skin of a solid: the triangles that its offsets and its sharp edges are measured from.
#ifndef dexelSkin_h
#define dexelSkin_h

#include "Search/dexelPacketSearch.h"
#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** Triangles with their nearest-point search. It owns all that it reads, so a solid may outlive the mesh that it was
 * cast from. */
struct Skin
{
  /** Makes the skin of the `chosen` triangles. The mesh is in millimetres along the axes of the solid's grid, and
   * `pitch` is that grid's spacing. */
  Skin(std::shared_ptr<const Mesh> mesh, std::vector<bool> chosen, double pitch, const Task & task);

  std::shared_ptr<const Mesh> mesh;
  std::vector<bool>           chosen;

  /** Whether every triangle is chosen. */
  bool         isWhole;
  double       pitch;
  PacketSearch search;
};

/** What a solid keeps of the mesh that it was cast from. */
struct Source
{
  /** The triangles that a dilation is measured from. */
  std::shared_ptr<const Skin> skin;

  /** Which of the skin's triangles an erosion is measured from. Most often that is all of them. */
  std::vector<bool> inward;

  /** The triangles that lie outside the solid, in the skin's coordinates. A dilation grows from them too. */
  Mesh loose{};
};

/** Returns the mesh with its vertices converted from LPS to millimetres along a grid's axes. */
std::shared_ptr<const Mesh>
AlongAxes(Mesh mesh, const Grid & grid);

/** Returns the exact surface of the skin dilated by a shape. With no radii, that is the skin itself. */
Surface
SurfaceOf(std::shared_ptr<const Skin> skin, const Radii & radii = {});

/** Returns the exact surface of the solid that the mesh is cast to on this grid. */
Surface
SurfaceOf(const Mesh & mesh, const Grid & grid, const Task & task);

} // namespace dexel::detail

#endif
