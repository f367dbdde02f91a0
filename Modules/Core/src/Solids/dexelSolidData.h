#ifndef dexelSolidData_h
#define dexelSolidData_h

#include "Storage/dexelRayBooleans.h"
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

/** Runs and gaps shorter than this, in steps, are what rounding leaves of faces that touch. */
constexpr double Sliver = 1e-3;

void
RemoveSlivers(std::vector<RealRun> & runs);

/** A point and a direction, in millimetres along the axes of a solid's grid. */
struct Contact
{
  Vector point;
  Vector normal;
};

/** An exact surface. It is given neighbouring points, each with a rough outward normal. It moves each to the nearest
 * point of the surface and gives it the unit normal there, of either sign, or zero if that is beyond `reach`. Threads
 * may share it. */
using Surface = std::function<void(std::vector<Contact> & contacts, double reach)>;

struct SolidData;

/** The triangles that a solid was cast from. Only Geometry looks inside. */
struct Source;

/** A dilation of `seeds`, which are a solid's own rays or, if `inward`, those of its background. */
struct Offset
{
  const SolidData & seeds;
  Radii             radii;
  bool              inward;
  Method            method;
};

/** Does that more exactly than a sweep can alone. The result is reconciled. */
using Grower = SolidData (*)(const SolidData & solid, const Offset & offset, const Task & task);

/** Three grids of rays through the nodes of one lattice. Positions, rows and slices count from the start of the box.
 * Runs may pass the box's ends; the surface is cut and capped there. The rays along axis 0 say which nodes are inside,
 * and the other two only place the surface between nodes. */
struct SolidData
{
  Grid                    grid;
  std::array<RealRays, 3> rays;

  /** Set while the solid is still what a mesh was cast to. */
  std::shared_ptr<const Source> source{};

  /** All that is made from the solid inherits it. Without one, offsets come from the rays alone. */
  Grower grow = nullptr;

  /** Those that its boundary is made of, as far as they are known. Contouring finds sharp edges from them. */
  std::vector<Surface> surfaces{};

  static const SolidData &
  Of(const Solid & solid);

  static Solid
  Wrap(SolidData data);
};

/** In millimetres, without the nodes that a lattice has to spare. */
inline Vector
ExtentOf(const Box & box, const Vector & spacing)
{
  const auto along = [&](int axis) { return std::max(static_cast<double>(box.size[axis]) - 5, 0.0) * spacing[axis]; };
  return { along(0), along(1), along(2) };
}

/** Throws Error, with the size and a spacing that fits, if a lattice over this many millimetres has too many rays. */
void
RequireLatticeFits(const Vector & extent, double spacing);

/** The same rays on another box of the lattice. Runs are moved, never cut. */
SolidData
Reframe(const SolidData & solid, const Box & box, const Task & task);

/** The corners of a field of view, in steps from the start of the box. Erosion does not start from beyond it. */
using Field = std::optional<std::array<Vector, 2>>;

bool
IsBall(const Radii & radii);

double
LeastRadius(const Radii & radii);

/** Each direction's rays dilated alone. They know only the points where rays met the surface, so they fall short
 * wherever the nearest point lies between rays. */
SolidData
Sweep(const SolidData & seeds, const Radii & radii, Method method, const Task & task);

/** These keep the box: what grows past its sides is lost, and for erosion what lies beyond its sides is solid. Their
 * three rays agree about every node. */
SolidData
Dilate(const SolidData & solid, const Radii & radii, Method method, const Task & task);
SolidData
Erode(const SolidData & solid, const Radii & radii, Method method, const Task & task, const Field & field = {});

/** One operation, on a box that has room for its Growth. */
SolidData
ApplyWithin(const SolidData & solid, const Morphology & morphology, const Task & task, const Field & field = {});

/** How far an operation reaches beyond its input, in millimetres along the grid's axes. */
Radii
Growth(const Morphology & morphology, const Grid & grid);

/** Throws Error for the options that choose or protect voxels. */
void
RequireNoVoxelOptions(const Morphology & morphology);

/** The two have the same box. The result has the surfaces of both. */
SolidData
Combine(const SolidData & a, const SolidData & b, Boolean operation, const Task & task);

/** The nodes among the first `length` that the runs hold. A run holds a node at its beginning, and none at its end. */
VoxelRays
InsideNodes(const RealRays & rays, std::int64_t length, const Task & task);

/** Where an end goes when its ray falls short, as one that meets the surface at a shallow angle does. */
enum class Ends
{
  /** Estimated from the rays that cross it. */
  Interpolated,

  /** Only `PastNode` beyond the last node inside, for a Grower to take further. */
  Marked
};

constexpr double PastNode = 2 * Sliver;

/** Extends each direction's runs over the nodes that another direction holds. Each dilation lies inside the true one,
 * so their union is right. */
void
Reconcile(SolidData & solid, Ends ends, const Task & task);

} // namespace dexel::detail

#endif
