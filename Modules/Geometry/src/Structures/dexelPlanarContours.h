// A radiotherapy structure as closed contours on the planes of a scan, and the operations that keep that geometry.
//
// A structure stands for a solid, its loft. Between two planes, the loft's surface lies where the contours' signed
// distances, interpolated linearly, are zero. A piece that has no counterpart on the next plane ends in a cap half a
// slice beyond its contour, and so does a hole. No operation here rounds to voxels.
#ifndef dexelPlanarContours_h
#define dexelPlanarContours_h

#include "Mesh/dexelBounds.h"
#include "Storage/dexelBits.h"
#include "dexelMesh.h"
#include "dexelMorphology.h"

namespace dexel::detail
{

/** A point of a plane, in millimetres along the first two axes of the scan's grid, counted from its origin. */
using PlanePoint = std::array<double, 2>;

/** A closed polygon. Its last point joins its first. */
using Contour2D = std::vector<PlanePoint>;

/** A part of a plane: the points that lie inside an odd number of the contours. These may run either way round, touch
 * and cross. */
using PlaneRegion = std::vector<Contour2D>;

/** One structure. The results of operations lie on the same planes as their input. */
struct PlanarContours
{
  /** The scan's grid. The planes lie across its third axis. */
  Grid grid;

  /** Where each of the scan's planes lies, in millimetres along the grid's third axis from its origin. There is at
   * least one. They rise, and need not be even. */
  std::vector<double> heights;

  /** The structure's region on each of those planes. Most are empty. */
  std::vector<PlaneRegion> regions;
};

/** What an offset does where the planes cannot hold a margin exactly. */
enum class ContourRounding
{
  /** The exact offset of the loft is cut at the planes, so its ends move by the nearest whole number of slices. */
  Nearest,

  /** Margins across the planes are first rounded up to whole slices, and no side gets less than was asked. */
  Outward
};

/** Returns whether the structure has no contour. */
bool
HasNoContours(const PlanarContours & contours);

/** Returns whether two structures lie on the same planes, and count their points from the same origin. */
bool
HaveSamePlanes(const PlanarContours & a, const PlanarContours & b);

/** Returns the place in LPS millimetres of a point on the plane at `height`. */
Vector
ToPatient(const Grid & grid, const PlanePoint & point, double height);

/** The inverse of ToPatient: returns a point's two coordinates in its plane, and that plane's height. */
Vector
ToScanAxes(const Grid & grid, const Vector & point);

/** Dilates, erodes, opens, closes or hollows the loft, and returns the result's contours on the same planes. Within a
 * plane, a margin is never short by more than 0.04 mm.
 *
 * Of `morphology`, only the operation, the shape, a shell's offsets and the border count. The border applies beyond the
 * first and last plane; within a plane, contours may reach past the image. `rounding` applies to dilations, erosions
 * and the outer faces of a shell. Gives a note if growth is cut off at the end of the scan. Throws Error if the result
 * would be many metres wide. */
PlanarContours
OffsetContours(const PlanarContours & contours,
               const Morphology &     morphology,
               ContourRounding        rounding,
               const Context &        context);

/** Returns the wall between two offsets of the loft, each of which is a dilation or an erosion. Rounding outward can
 * only make the wall thicker. Otherwise it is as OffsetContours. */
PlanarContours
HollowContours(const PlanarContours & contours,
               const Morphology &     inner,
               const Morphology &     outer,
               ContourRounding        rounding,
               const Context &        context);

/** Returns the union, intersection or difference, plane by plane, on the planes of `a`. If `b` has other planes, its
 * loft is cut at those of `a` first. Parts and gaps that are under 0.1 mm wide may be lost. A plane on which nothing
 * changes keeps its contours as they are. */
PlanarContours
CombineContours(const PlanarContours & a, const PlanarContours & b, Boolean operation, const Context & context);

/** Confines a change to a mask: returns `after` inside `mask`, and `before` outside it, on the planes of `before`. */
PlanarContours
ConfineContours(const PlanarContours & before,
                const PlanarContours & after,
                const PlanarContours & mask,
                const Context &        context);

/** Returns the loft's surface, which is watertight and does not cross itself; or no triangles for an empty structure.
 * `spacing` is the pitch in millimetres at which it is sampled, and 0 chooses one that suits the structure. Throws
 * Error if the pitch is too fine for the structure's size. */
Mesh
LoftContours(const PlanarContours & contours, double spacing, const Context & context);

/** Cuts a mesh at the planes of `like`, whose own contours play no part. The mesh may have holes, overlaps or inward
 * normals. Throws Error if it is not valid. */
PlanarContours
SliceMesh(const Mesh & mesh, const PlanarContours & like, const Context & context);

/** Returns the voxels of `grid` whose centres are inside. On any box of the scan's own grid, each slice is filled from
 * the nearest plane. On another grid, the loft is sampled. */
Bits
FillContours(const PlanarContours & contours, const Grid & grid, const Context & context);

/** Returns whether two masks of one size have the same voxels set. */
bool
HaveSameVoxels(const Bits & a, const Bits & b);

/** Returns the volume in cubic millimetres as planning systems count it: each plane's area times its slice's
 * thickness. */
double
MeasureVolume(const PlanarContours & contours);

/** Returns the box along the scan's axes that holds the loft, in the coordinates of ToScanAxes. */
Bounds
BoundsOfLoft(const PlanarContours & contours);

/** Returns how far the loft of `outer` reaches beyond that of `inner`, both ways along each of the scan's axes. That is
 * the margin delivered by a dilation from `inner` to `outer`, or by an erosion from `outer` to `inner`. Both lie on the
 * same planes, and neither is empty. */
Radii
MeasureReach(const PlanarContours & inner, const PlanarContours & outer);

/** The two kinds of contours. */
enum class ContourKind
{
  Piece,
  Hole
};

/** Repeats on contours a removal of islands, or a filling of holes, that was done on their voxels. `voxels` is its
 * result, on the scan's grid. Leaves out each piece that has no voxel left, or each hole whose voxels are all set, with
 * whatever lies inside it. */
PlanarContours
DropContours(const PlanarContours & contours, ContourKind kind, const Bits & voxels, const Context & context);

/** Returns the same region as one contour for each piece. Each hole is joined to its piece by a keyhole, which is a
 * channel of no width. So a reader gets the same region whether it unites the contours or counts odd and even. */
PlaneRegion
JoinHolesByKeyholes(const PlaneRegion & region);

} // namespace dexel::detail

#endif
