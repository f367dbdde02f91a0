#ifndef dexelSolidData_h
#define dexelSolidData_h

#include "dexelRays.h"
#include "dexelSolid.h"

namespace dexel::detail
{

/** Rays along `axis` have their rows along this axis... */
constexpr int
RowAxis(int axis)
{
  return axis == 0 ? 1 : 0;
}

/** ...and their slices along this one. */
constexpr int
SliceAxis(int axis)
{
  return axis == 2 ? 1 : 2;
}

/** Three grids of rays through the nodes of one lattice. Positions, rows and slices count from the start of the box.
 * Runs may pass the box's ends; the surface is cut and capped there. The rays along axis 0 say which nodes are inside,
 * and the other two only place the surface between nodes. */
struct SolidData
{
  Grid                    grid;
  std::array<RealRays, 3> rays;

  static const SolidData &
  Of(const Solid & solid);

  static Solid
  Wrap(SolidData data);
};

/** Throws Error, with the size and a spacing that fits, if a lattice over this many millimetres has too many rays. */
void
RequireLatticeFits(const Vector & extent, double spacing);

/** The same rays on another box of the lattice. Runs are moved, never cut. */
SolidData
Reframe(const SolidData & solid, const Box & box, const Task & task);

/** These keep the box: what grows past its sides is lost, and for erosion what lies beyond its sides is solid. Their
 * three rays agree about every node. */
SolidData
Dilate(const SolidData & solid, const Radii & radii, Method method, const Task & task);
SolidData
Erode(const SolidData & solid, const Radii & radii, Method method, const Task & task);

/** The two have the same box. */
SolidData
Combine(const SolidData & a, const SolidData & b, Boolean operation, const Task & task);

/** The nodes that are inside, as runs along axis 0. */
VoxelRays
InsideNodes(const SolidData & solid, const Task & task);

} // namespace dexel::detail

#endif
