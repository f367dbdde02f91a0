// Boxes of voxels, and the grids that place them in the patient.
//
// Coordinates are LPS millimetres, as in ITK and DICOM: x runs toward the patient's left, y toward the posterior and z
// toward the superior. A lattice is the endless set of voxels of which a grid's box is a part.
#ifndef dexelGrid_h
#define dexelGrid_h

#include "dexelExport.h"

#include <array>
#include <cstdint>

namespace dexel
{

/** A voxel's index, or a number of voxels, along each of the three axes. */
using Index = std::array<std::int64_t, 3>;

/** A point, a direction, or a length along each of the three axes. */
using Vector = std::array<double, 3>;

/** The most voxels that a grid may have along one axis, and in all. */
constexpr std::int64_t MaximumAxisLength = std::int64_t{ 1 } << 20;
constexpr std::int64_t MaximumVoxelCount = std::int64_t{ 1 } << 40;

/** A block of voxels, given by its first voxel and its size. Axis 0 is the fastest in memory. A line of voxels along
 * axis 0 is called a ray, and is found by its row (axis 1) and its slice (axis 2). */
struct Box
{
  Index start{ 0, 0, 0 };
  Index size{ 0, 0, 0 };
};

/** Two boxes are equal if they have the same start and the same size. */
DEXEL_EXPORT bool
operator==(const Box & a, const Box & b);
DEXEL_EXPORT bool
operator!=(const Box & a, const Box & b);

/** Returns the number of voxels in the box, or INT64_MAX if that number is near to overflowing. */
DEXEL_EXPORT std::int64_t
CountVoxels(const Box & box);

/** Returns the smallest box that holds both boxes. An empty box adds nothing. */
DEXEL_EXPORT Box
Enclose(const Box & a, const Box & b);

/** Returns the voxels that lie in both boxes, or an empty box if there are none. */
DEXEL_EXPORT Box
Overlap(const Box & a, const Box & b);

/** A box of voxels, and where they lie in the patient. */
struct Grid
{
  Box box;

  /** The distance between neighbouring voxels along each axis, in millimetres. */
  Vector spacing{ 1, 1, 1 };

  /** The centre of the voxel with index zero, which need not be in `box`. */
  Vector origin{ 0, 0, 0 };

  /** The unit vector of each axis. These are the columns of ITK's direction matrix. */
  std::array<Vector, 3> axes{ { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } };

  /** Either 2 or 3. A 2-D grid has one voxel along axis 2, and has no neighbours or border along that axis. */
  unsigned int dimension = 3;
};

/** Returns the point, in LPS millimetres, of an index that may lie between voxels. */
DEXEL_EXPORT Vector
ToPoint(const Grid & grid, const Vector & index);

/** Throws Error if the size is above the limits, a spacing is not positive, the origin is not finite, or the axes are
 * not perpendicular unit vectors. */
DEXEL_EXPORT void
RequireValid(const Grid & grid);

/** Throws Error, saying how the grids differ, unless their voxels lie at the same places and in the same order. Their
 * start indices may differ, and so may their geometry by the rounding of a file. */
DEXEL_EXPORT void
RequireSameVoxels(const Grid & a, const Grid & b);

} // namespace dexel

#endif
