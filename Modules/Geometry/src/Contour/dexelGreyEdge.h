// Finds where the grey values of a scan cross a level between two neighbouring voxels, by linear interpolation. Such a
// crossing places a surface to a small fraction of a voxel, which the voxels of a mask alone cannot do.
#ifndef dexelGreyEdge_h
#define dexelGreyEdge_h

#include "Support/dexelTask.h"
#include "dexelLabels.h"

#include <cmath>
#include <limits>

namespace dexel::detail
{

/** A grey scan, and the range of values whose boundary is the edge. The caller keeps the pixels alive. */
struct GreyEdge
{
  ConstPixels pixels;
  Grid        grid;

  /** The ends of the range belong to it, as they do in a threshold. Either may be infinite. */
  double lower = 0;
  double upper = std::numeric_limits<double>::infinity();

  /** The user expects the labels to lie along this edge, and is given a note if they hardly do. */
  bool expected = true;
};

/** Reads a grey edge by the voxels of a label image on the same lattice. Threads may share it. */
class GreyEdgeReader
{
public:
  /** The scan may be flipped, permuted, cropped or padded. Throws Error if it lies on another lattice than `image`, or
   * if its range is reversed or not a number. */
  GreyEdgeReader(const GreyEdge & edge, const Grid & image);

  /** Returns the share of the way, from 0 to 1, at which the edge lies between `voxel` and the next one along `axis`.
   * The voxel counts from the start of the image's box, and may lie outside it. Returns NaN if there is no edge: both
   * values are in the range, or neither is, or one is not finite or lies outside the scan. */
  [[nodiscard]] double
  FindCrossing(const Index & voxel, int axis) const
  {
    if (!Covers(voxel) || voxel[axis] + 1 == m_Covered.start[axis] + m_Covered.size[axis])
    {
      return std::numeric_limits<double>::quiet_NaN();
    }
    const std::int64_t offset = OffsetOf(voxel);
    const double       first = m_Read(m_Pixels, offset);
    const double       second = m_Read(m_Pixels, offset + m_Strides[axis]);
    const bool         firstInRange = IsInRange(first);
    const double       outer = firstInRange ? second : first;
    const double       rise = second - first;
    if (firstInRange == IsInRange(second) || !std::isfinite(rise))
    {
      return std::numeric_limits<double>::quiet_NaN();
    }
    const double level = outer < m_Lower ? m_Lower : m_Upper;
    return (level - first) / rise;
  }

  /** Returns the grey value of a voxel, which counts as above, or NaN if it lies outside the scan. */
  [[nodiscard]] double
  GetValue(const Index & voxel) const
  {
    return Covers(voxel) ? m_Read(m_Pixels, OffsetOf(voxel)) : std::numeric_limits<double>::quiet_NaN();
  }

  /** Returns whether a grey value lies in the range. NaN does not. */
  [[nodiscard]] bool
  IsInRange(double value) const
  {
    return (m_Lower <= value) & (value <= m_Upper);
  }

  [[nodiscard]] bool
  IsExpected() const
  {
    return m_Expected;
  }

private:
  [[nodiscard]] bool
  Covers(const Index & voxel) const
  {
    const auto along = [&](int axis) {
      return static_cast<std::uint64_t>(voxel[axis] - m_Covered.start[axis]) <
             static_cast<std::uint64_t>(m_Covered.size[axis]);
    };
    return along(0) && along(1) && along(2);
  }

  [[nodiscard]] std::int64_t
  OffsetOf(const Index & voxel) const
  {
    return m_FirstOffset + voxel[0] * m_Strides[0] + voxel[1] * m_Strides[1] + voxel[2] * m_Strides[2];
  }

  const void * m_Pixels;
  double (*m_Read)(const void * pixels, std::int64_t offset);
  double m_Lower;
  double m_Upper;
  bool   m_Expected;

  /** The scan's voxels, counted as the image's are. */
  Box m_Covered;

  /** In the scan's pixels: the place of the image's first voxel, and a step along each of the image's axes. */
  std::int64_t m_FirstOffset = 0;
  Index        m_Strides{};
};

/** Returns whether the values change gradually across the edge, as those of a scan do. They jump in a mask or a label
 * image, where interpolation finds nothing that the voxels do not say, and the smooth surface is the better one. The
 * answer comes from a sample of the boundary of `labels`, and is false if none of that lies on the edge. Throws as
 * GreyEdgeReader does. */
bool
IsGradual(const GreyEdge & edge, const Labels & labels);

} // namespace dexel::detail

#endif
