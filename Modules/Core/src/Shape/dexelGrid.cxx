// Arithmetic on boxes, and the checks that a grid is usable and that two grids agree.
#include "dexelGrid.h"

#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelContext.h"

#include <algorithm>

namespace dexel
{
using namespace detail;

namespace
{
Vector
ToVector(const Index & index)
{
  return { static_cast<double>(index[0]), static_cast<double>(index[1]), static_cast<double>(index[2]) };
}

void
RequireValidSize(const Grid & grid)
{
  const Index & size = grid.box.size;
  if (grid.dimension != 3 && (grid.dimension != 2 || size[2] > 1))
  {
    throw Error("a grid is 3-D, or 2-D with a single slice");
  }
  const auto [shortest, longest] = std::minmax_element(size.begin(), size.end());
  if (*shortest < 0 || *longest > MaximumAxisLength || CountVoxels(grid.box) > MaximumVoxelCount)
  {
    throw Error(Text(
      "a grid of ", size, " voxels is beyond the limits of 2^20 along an axis and 2^40 in all; ", "crop or split it"));
  }
}
} // namespace

bool
operator==(const Box & a, const Box & b)
{
  return a.start == b.start && a.size == b.size;
}

bool
operator!=(const Box & a, const Box & b)
{
  return !(a == b);
}

std::int64_t
CountVoxels(const Box & box)
{
  // The count saturates, so that an absurd size fails a limit instead of wrapping round to below it.
  constexpr double surelyFits = 4e18;
  const Vector     size = ToVector(box.size);
  if (std::abs(size[0] * size[1]) < surelyFits && std::abs(size[0] * size[1] * size[2]) < surelyFits)
  {
    return box.size[0] * box.size[1] * box.size[2];
  }
  return INT64_MAX;
}

Box
Enclose(const Box & a, const Box & b)
{
  if (CountVoxels(a) == 0 || CountVoxels(b) == 0)
  {
    return CountVoxels(b) == 0 ? a : b;
  }
  Box box;
  for (int axis = 0; axis < 3; ++axis)
  {
    box.start[axis] = std::min(a.start[axis], b.start[axis]);
    box.size[axis] = std::max(a.start[axis] + a.size[axis], b.start[axis] + b.size[axis]) - box.start[axis];
  }
  return box;
}

Box
Overlap(const Box & a, const Box & b)
{
  Box box;
  for (int axis = 0; axis < 3; ++axis)
  {
    box.start[axis] = std::max(a.start[axis], b.start[axis]);
    box.size[axis] = std::min(a.start[axis] + a.size[axis], b.start[axis] + b.size[axis]) - box.start[axis];
    if (box.size[axis] <= 0)
    {
      return {};
    }
  }
  return box;
}

Vector
ToPoint(const Grid & grid, const Vector & index)
{
  Vector point = grid.origin;
  for (int axis = 0; axis < 3; ++axis)
  {
    for (int i = 0; i < 3; ++i)
    {
      point[i] += grid.axes[axis][i] * grid.spacing[axis] * index[axis];
    }
  }
  return point;
}

void
RequireValid(const Grid & grid)
{
  RequireValidSize(grid);

  // Axes may be this far from perpendicular unit vectors, since files store them with few digits. The smallest gantry
  // tilt in use is several times larger.
  constexpr double skew = 1e-3;
  for (int axis = 0; axis < 3; ++axis)
  {
    if (!(grid.spacing[axis] > 0) || !std::isfinite(grid.spacing[axis]))
    {
      throw Error(Text("the spacing is ", grid.spacing, "; each must be a positive number of millimetres"));
    }
    if (!std::isfinite(grid.origin[axis]))
    {
      throw Error(Text("the origin is ", grid.origin, "; it must be finite"));
    }
    const double length = Norm(grid.axes[axis]);
    if (!(std::abs(length - 1) <= skew))
    {
      throw Error(Text("the direction of axis ",
                       axis,
                       " has length ",
                       length,
                       ", not 1; move the scale from the direction matrix to the spacing"));
    }
  }
  for (int axis = 0; axis < 3; ++axis)
  {
    const Vector & next = grid.axes[(axis + 1) % 3];
    if (std::abs(Dot(grid.axes[axis], next)) > skew)
    {
      throw Error(Text("the axes are sheared by ",
                       std::abs(90 - DegreesBetween(grid.axes[axis], next)),
                       " degrees, as by gantry tilt, so distances would be wrong; resample to perpendicular axes"));
    }
  }
}

void
RequireSameVoxels(const Grid & a, const Grid & b)
{
  const auto differ = [](const char * what, const auto & first, const auto & second) {
    return Error(Text("the grids differ in ", what, ", ", first, " against ", second, "; resample one onto the other"));
  };
  if (a.box.size != b.box.size)
  {
    throw differ("size", a.box.size, b.box.size);
  }

  // Each difference may move a voxel by this share of the spacing, which forgives geometry stored as float.
  constexpr double tolerance = 1e-2;
  const double     finest = *std::min_element(a.spacing.begin(), a.spacing.begin() + a.dimension);
  for (unsigned int axis = 0; axis < std::min(a.dimension, b.dimension); ++axis)
  {
    const auto steps = static_cast<double>(a.box.size[axis]);
    if (std::abs(a.spacing[axis] - b.spacing[axis]) * steps > tolerance * a.spacing[axis])
    {
      throw differ("spacing", a.spacing, b.spacing);
    }

    // A short axis is held to the angle of one that has ten voxels. A long one is never held to less than the rounding
    // of a matrix that was stored with four decimals.
    constexpr double fewestSteps = 10;
    constexpr double matrixRounding = 2e-4;
    if (Norm(a.axes[axis] - b.axes[axis]) > std::max(matrixRounding, tolerance / std::max(steps, fewestSteps)))
    {
      throw differ("the direction of an axis", a.axes[axis], b.axes[axis]);
    }
  }
  const Vector cornerA = ToPoint(a, ToVector(a.box.start));
  const Vector cornerB = ToPoint(b, ToVector(b.box.start));
  if (Norm(cornerA - cornerB) > tolerance * finest)
  {
    throw differ("origin", cornerA, cornerB);
  }
}

} // namespace dexel
