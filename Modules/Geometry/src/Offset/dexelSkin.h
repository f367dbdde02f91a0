#ifndef dexelSkin_h
#define dexelSkin_h

#include "Search/dexelPacketSearch.h"
#include "Solids/dexelSolidData.h"

namespace dexel::detail
{

/** The triangles that a solid's offsets and sharp edges are measured from, with their search tree. It owns all that it
 * reads, so a solid may outlive the mesh that it was cast from. */
struct Skin
{
  /** The mesh is in millimetres along the axes of the solid's grid. */
  Skin(std::shared_ptr<const Mesh> mesh, std::vector<bool> chosen, double pitch, const Task & task);

  std::shared_ptr<const Mesh> mesh;
  std::vector<bool>           chosen;
  bool                        isWhole;
  double                      pitch;
  PacketSearch                search;
};

/** What a solid keeps of the mesh that it was cast from. */
struct Source
{
  std::shared_ptr<const Skin> skin;

  /** The triangles to erode from, which most often are the skin's. */
  std::vector<bool> inward;
};

/** From LPS to millimetres along a grid's axes. */
std::shared_ptr<const Mesh>
AlongAxes(Mesh mesh, const Grid & grid);

/** The surface of the skin dilated by a shape, which may be a point. */
Surface
SurfaceOf(std::shared_ptr<const Skin> skin, const Radii & radii = {});

/** For the solid that the mesh is cast to on this grid. */
Surface
SurfaceOf(const Mesh & mesh, const Grid & grid, const Task & task);

} // namespace dexel::detail

#endif
