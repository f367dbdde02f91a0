// Splits a kernel into the rectangles that the bit sweep adds up.
#ifndef dexelStaircase_h
#define dexelStaircase_h

#include "Shape/dexelKernel.h"

namespace dexel::detail
{

/** A kernel as a union of rectangles.
 *
 * Cut the kernel at one row. The section lies in the plane of the ray axis and the slice axis, and its outline is a
 * staircase. Each outer corner of that staircase gives one rectangle, which is one level along the ray by one level
 * across slices. Levels are the widening windows of Kernel::GetLevels. */
struct Staircase
{
  /** Splits a kernel, which must not be empty, for an image of this size. */
  Staircase(const Kernel & kernel, const Index & size);

  /** A rectangle's offset across rows, and its index in `sliceLevels`. */
  struct Corner
  {
    int row;
    int sliceLevel;
  };

  std::vector<Level> rayLevels;
  std::vector<Level> sliceLevels;

  /** For each ray level, the rectangles that are that long. */
  std::vector<std::vector<Corner>> corners;

  /** For each slice level, the window of rows in which the kernel reaches that level. Its cost is not used. */
  std::vector<Level> rows;
};

} // namespace dexel::detail

#endif
