// The storage behind the class Solid, and the operations on it.
//
// A solid is three grids of rays, one along each axis, through the nodes of one lattice. The literature calls this a
// tri-dexel model. Positions along a ray are in steps, where one step is the distance between two nodes.
#ifndef dexelSolidData_h
#define dexelSolidData_h

#include "Storage/dexelRayBooleans.h"
#include "dexelSolid.h"

namespace dexel::detail
{

/** Returns the axis along which the rays that run along `axis` have their rows. */
constexpr int
RowAxis(int axis)
{
  return axis == 0 ? 1 : 0;
}

/** Returns the axis along which the rays that run along `axis` have their slices. */
constexpr int
SliceAxis(int axis)
{
  return axis == 2 ? 1 : 2;
}

/** A run or a gap that is shorter than this many steps is a sliver. Rounding leaves slivers where two faces touch. */
constexpr double Sliver = 1e-3;

/** Closes the gaps, and drops the runs, of one ray that are shorter than Sliver. */
void
RemoveSlivers(std::vector<RealRun> & runs);

/** A point on or near a surface, and the normal there. Both are in millimetres along the axes of a solid's grid. */
struct Contact
{
  Vector point;
  Vector normal;
};

/** An exact surface, as a function that projects points onto it. Several threads may call it at once.
 *
 * It is given points that lie near each other, each with a rough outward normal. It moves each to the nearest point of
 * the surface, and sets the normal to the surface's unit normal there, which may have either sign. If the surface is
 * further away than `reach`, the normal is set to zero. */
using Surface = std::function<void(std::vector<Contact> & contacts, double reach)>;

struct SolidData;

/** The triangles that a solid was cast from. It is defined in Geometry, and Core only passes it on. */
struct Source;

/** Describes one dilation. An erosion is described as the dilation of the background. */
struct Offset
{
  /** What is dilated: the solid itself or, if `inward` is set, its background. */
  const SolidData & seeds;
  Radii             radii;
  bool              inward;
  Method            method;
};

/** A function that carries out an offset of `solid` more exactly than a sweep alone can, such as by measuring from the
 * triangles. It returns the dilated seeds, reconciled as by Reconcile. */
using Grower = SolidData (*)(const SolidData & solid, const Offset & offset, const Task & task);

/** Three grids of rays through the nodes of one lattice. Positions, rows and slices count from the start of the box.
 *
 * The rays along axis 0 decide which nodes are inside. The other two grids only place the surface between nodes. Runs
 * may pass the ends of the box, and the surface is then cut and capped there. */
struct SolidData
{
  Grid grid;

  /** The rays along each axis. */
  std::array<RealRays, 3> rays;

  /** The mesh that the solid was cast from. It is null once an operation has changed the solid. */
  std::shared_ptr<const Source> source{};

  /** How the solid is offset. Every solid that is made from this one inherits it. If it is null, offsets are found from
   * the rays alone. */
  Grower grow = nullptr;

  /** The exact surfaces that the boundary is made of, as far as they are known. Contouring finds sharp edges from
   * them. */
  std::vector<Surface> surfaces{};

  /** Returns the storage of a solid. */
  static const SolidData &
  Of(const Solid & solid);

  /** Returns a solid that owns `data`. */
  static Solid
  Wrap(SolidData data);
};

/** Returns the size in millimetres of the solid that a lattice was made for. */
inline Vector
ExtentOf(const Box & box, const Vector & spacing)
{
  // A lattice has up to this many more nodes along an axis than the solid in it is steps long.
  constexpr double spareNodes = 5;
  const auto       along = [&](int axis) {
    return std::max(static_cast<double>(box.size[axis]) - spareNodes, 0.0) * spacing[axis];
  };
  return { along(0), along(1), along(2) };
}

/** Throws Error if `spacing` is not positive, or if a lattice with that spacing over `extent` millimetres has too many
 * rays. The message advises a spacing that fits. */
void
RequireLatticeFits(const Vector & extent, double spacing);

/** Returns the same solid on another box of its lattice. Rays outside the new box are dropped, but runs are never cut
 * along their rays. */
SolidData
Reframe(const SolidData & solid, const Box & box, const Task & task);

/** The lowest and the highest corner of a scan's field of view, in steps from the start of the box. What lies beyond it
 * is unknown, so erosion does not start from there. If it is not set, there is no such limit. */
using Field = std::optional<std::array<Vector, 2>>;

/** Returns whether all six radii are equal. */
bool
IsBall(const Radii & radii);

/** Returns the smallest of the six radii. */
double
LeastRadius(const Radii & radii);

/** Dilates the rays of each direction on their own. A grid of rays knows only the points where its rays met the
 * surface, so the result falls short wherever the nearest point lies between rays. Reconcile mends that. */
SolidData
Sweep(const SolidData & seeds, const Radii & radii, Method method, const Task & task);

/** Returns the dilation on the same box, so what grows past the box's sides is lost. The three directions of the result
 * agree about every node. */
SolidData
Dilate(const SolidData & solid, const Radii & radii, Method method, const Task & task);

/** Returns the erosion on the same box. What lies beyond the box's sides, or beyond `field`, counts as solid. The three
 * directions of the result agree about every node. */
SolidData
Erode(const SolidData & solid, const Radii & radii, Method method, const Task & task, const Field & field = {});

/** Applies one operation, and returns the result on the same box. That box must have room for the operation's
 * Growth. */
SolidData
ApplyWithin(const SolidData & solid, const Morphology & morphology, const Task & task, const Field & field = {});

/** Returns how far an operation reaches beyond its input at any stage, in millimetres along the grid's axes. */
Radii
Growth(const Morphology & morphology, const Grid & grid);

/** Throws Error if `labels`, `overwrite` or `mask` is set, since a solid has no voxels to choose or protect. */
void
RequireNoVoxelOptions(const Morphology & morphology);

/** Returns the boolean of two solids that have the same box. The result has the surfaces of both. */
SolidData
Combine(const SolidData & a, const SolidData & b, Boolean operation, const Task & task);

/** Returns which of the first `length` nodes of each ray are inside its runs. A node exactly at the beginning of a run
 * is inside, and a node exactly at its end is not. */
VoxelRays
InsideNodes(const RealRays & rays, std::int64_t length, const Task & task);

/** Where Reconcile puts the end of a run that it has to extend. A run falls short in this way when its ray meets the
 * surface at a shallow angle. */
enum class Ends
{
  /** The end is estimated from the rays that cross this one. */
  Interpolated,

  /** The end is put only `PastNode` beyond the last node that is inside, for a Grower to take further. */
  Marked
};

/** The least distance, in steps, by which an extended run passes its last node. It is more than a sliver, so a run
 * around a single node survives RemoveSlivers. */
constexpr double PastNode = 2 * Sliver;

/** Makes the three directions agree, by extending each one's runs over the nodes that another direction holds. After a
 * Sweep each direction lies inside the true dilation, so their union is right. */
void
Reconcile(SolidData & solid, Ends ends, const Task & task);

} // namespace dexel::detail

#endif
