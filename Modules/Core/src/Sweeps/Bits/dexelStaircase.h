// The decomposition of a kernel that the bit sweep follows.
#ifndef dexelStaircase_h
#define dexelStaircase_h

#include "Shape/dexelKernel.h"

namespace dexel::detail
{

/** A kernel as a union of rectangles. In each row that it reaches, its section is a staircase between the axis along
 * the ray and the axis across slices, and each outer corner of that gives one rectangle. */
struct Staircase
{
  /** For an image of this size. The kernel holds its centre. */
  Staircase(const Kernel & kernel, const Index & size);

  struct Corner
  {
    int row;
    int sliceLevel;
  };

  std::vector<Level>               rayLevels;
  std::vector<Level>               sliceLevels;
  std::vector<std::vector<Corner>> corners; // [ray level]
  std::vector<Level>               rows;    // [slice level]: the rows that reach it
};

} // namespace dexel::detail

#endif
