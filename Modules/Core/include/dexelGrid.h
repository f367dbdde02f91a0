#ifndef dexelGrid_h
#define dexelGrid_h

#include "dexelExport.h"

#include <array>
#include <cstdint>

namespace dexel
{

using Index = std::array<std::int64_t, 3>;
using Vector = std::array<double, 3>;

/** The most voxels along one axis, and in one grid. */
constexpr std::int64_t MaximumAxisLength = std::int64_t{ 1 } << 20;
constexpr std::int64_t MaximumVoxelCount = std::int64_t{ 1 } << 40;

/** A block of voxels. Axis 0 is the fastest in memory, and the one that rays run along. */
struct Box
{
  Index start{ 0, 0, 0 };
  Index size{ 0, 0, 0 };
};

DEXEL_EXPORT bool
operator==(const Box & a, const Box & b);
DEXEL_EXPORT bool
operator!=(const Box & a, const Box & b);

DEXEL_EXPORT std::int64_t
CountVoxels(const Box & box);

/** The smallest box that holds both. An empty box adds nothing. */
DEXEL_EXPORT Box
Enclose(const Box & a, const Box & b);

/** The voxels in both, or an empty box. */
DEXEL_EXPORT Box
Overlap(const Box & a, const Box & b);

/** Voxels placed in LPS millimetres, as in ITK: `origin` is the centre of index zero, which need not be in `box`. */
struct Grid
{
  Box    box;
  Vector spacing{ 1, 1, 1 };
  Vector origin{ 0, 0, 0 };

  /** The unit vector of each axis: the columns of ITK's direction matrix. */
  std::array<Vector, 3> axes{ { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } };

  /** 2 or 3. A 2-D grid has one voxel along axis 2, and no neighbours or border there. */
  unsigned int dimension = 3;
};

/** The place of a continuous index. */
DEXEL_EXPORT Vector
ToPoint(const Grid & grid, const Vector & index);

/** Throws Error for a size above the limits, a spacing that is not positive, or sheared axes. */
DEXEL_EXPORT void
RequireValid(const Grid & grid);

/** Throws Error, saying how they differ, unless the grids' voxels lie at the same places. Start indices may differ. */
DEXEL_EXPORT void
RequireSameVoxels(const Grid & a, const Grid & b);

} // namespace dexel

#endif
