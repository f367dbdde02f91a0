// The exact Euclidean distance transform of a mask, written as floats. Distance maps, thickness and comparison build on
// it.
#ifndef dexelDistanceSweep_h
#define dexelDistanceSweep_h

#include "Storage/dexelBits.h"

namespace dexel::detail
{

/** The lengths of a grid's steps, in units of the shortest of them. Squared distances in these units are whole numbers
 * if the spacing is equal, so a float holds them exactly. */
struct StepLengths
{
  /** Throws Error if the spacings differ so much that squared distances could overflow a float. */
  explicit StepLengths(const Grid & grid);

  /** Returns the squared length of a number of steps along an axis. A squared distance is always added up as
   * (x + y) + z, so that it is rounded the same wherever it is found. */
  [[nodiscard]] float
  Square(int axis, std::int64_t steps) const
  {
    const float length = static_cast<float>(steps) * lengths[axis];
    return length * length;
  }

  /** The shortest step, in millimetres. */
  double               unit;
  std::array<float, 3> lengths{ 1, 1, 1 };
};

/** A view of floats, with one for each voxel of a box. The strides count floats. */
struct FloatRows
{
  float *      first;
  std::int64_t rowStride;
  std::int64_t sliceStride;

  /** Returns a view of floats that have no gaps between them. */
  static FloatRows
  Dense(float * first, const Index & size)
  {
    return { first, size[0], size[0] * size[1] };
  }

  /** Returns the first float of a row. */
  [[nodiscard]] float *
  operator()(std::int64_t row, std::int64_t slice) const
  {
    return first + row * rowStride + slice * sliceStride;
  }

  /** Returns the view that starts at another voxel. */
  [[nodiscard]] FloatRows
  From(const Index & start) const
  {
    return { (*this)(start[1], start[2]) + start[0], rowStride, sliceStride };
  }
};

/** Owns one float for each voxel of a box. They start unset. */
struct FloatImage
{
  explicit FloatImage(const Index & size)
    : block(CountVoxels(Box{ {}, size }) * sizeof(float), false)
    , rows(FloatRows::Dense(block.As<float>(), size))
  {}

  AlignedBlock block;
  FloatRows    rows;
};

/** What SweepDistances writes. */
enum class DistanceForm
{
  /** The squared distance, in the units of StepLengths. */
  Squared,

  /** The distance in millimetres. */
  Millimetres,

  /** Minus the distance in millimetres, and only to the voxels that are no seeds. The seeds keep what they hold, which
   * must not be negative. This adds the inside to a map of the outside, with no memory for a second map. */
  NegativeMillimetres
};

/** Writes each voxel's distance to the centre of the nearest seed. The distance is infinite if there is no seed. Beyond
 * the output, each thread needs memory for 160 floats for each row or slice. */
void
SweepDistances(const Bits &        seeds,
               const StepLengths & steps,
               DistanceForm        form,
               const FloatRows &   output,
               const Task &        task);

/** Returns a box with one more voxel on each side, as far as an image of this size has them. For any voxel in `bounds`,
 * the nearest voxel outside `bounds` lies in that box. */
Box
AddRim(const Box & bounds, const Index & size);

} // namespace dexel::detail

#endif
