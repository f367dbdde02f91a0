// A CT scan of the demo's jaw. As in a scanner, each voxel averages the tissue within it, and the reconstruction blurs
// that and the noise alike. The grey values therefore place the bone's surface between the voxels.
#ifndef PhantomScan_h
#define PhantomScan_h

#include "PhantomJaw.h"

#include <array>
#include <cstddef>
#include <random>
#include <vector>

namespace phantom
{
using Point = std::array<double, 3>;

/** The voxels of the demo's images, whose slices are thicker than their pixels. The axes are those of LPS. */
constexpr std::array<std::size_t, 3> Size{ 241, 216, 72 };
constexpr Point                      Spacing{ 0.4, 0.4, 0.8 };
constexpr Point                      Origin{ -48, -38, -20.8 };

/** The steps in memory along each axis, and the number of voxels. */
constexpr std::array<std::size_t, 3> Strides{ 1, Size[0], Size[0] * Size[1] };
constexpr std::size_t                VoxelCount = Size[0] * Size[1] * Size[2];

/** In Hounsfield units. The bone's surface lies halfway between the first and the third, at 570. */
constexpr double SoftTissue = 40;
constexpr double Marrow = 150;
constexpr double Bone = 1100;
constexpr double Tooth = 1900;

/** Returns whether a point of the bone is marrow, which lies in pockets that have 2 mm of bone all round. */
inline bool
IsMarrow(const Point & point)
{
  bool marrow = std::sin(1.3 * point[0]) + std::sin(1.1 * point[1]) + std::sin(1.2 * point[2]) > 0.9;
  for (std::size_t side = 0; side < 6 && marrow; ++side)
  {
    Point beside = point;
    beside[side / 2] += side % 2 == 0 ? 2 : -2;
    marrow = LabelAt(beside[0], beside[1], beside[2]) == 1;
  }
  return marrow;
}

/** Returns whether a point of the bone lies in the narrow opening by which the nerve leaves its canal for the chin. */
inline bool
IsForamen(const Point & point)
{
  const ArchPlace place = Locate(point[0], point[1]);
  return place.outward > 0 && Square(place.along - 23) + Square(point[2] + 6) < Square(0.6);
}

/** Returns whether a point lies in one of the stones beside the jaw, which a threshold takes in with the bone. */
inline bool
IsStone(const Point & point)
{
  constexpr std::array<Point, 3> centres{ { { -13, 12, -9 }, { -11, 17, -12 }, { 15, 24, -14 } } };
  return std::any_of(centres.begin(), centres.end(), [&](const Point & centre) {
    return Square(point[0] - centre[0]) + Square(point[1] - centre[1]) + Square(point[2] - centre[2]) < Square(1.3);
  });
}

inline double
DensityAt(const Point & point)
{
  const unsigned char label = LabelAt(point[0], point[1], point[2]);
  if (label == 2)
  {
    return Tooth;
  }
  if (label == 1 && !IsForamen(point))
  {
    return IsMarrow(point) ? Marrow : Bone;
  }
  return IsStone(point) ? Bone : SoftTissue;
}

/** Returns the point that lies `offset` voxels from the centre of a voxel, which is given by its place in memory. */
inline Point
PointOf(std::size_t voxel, const Point & offset = {})
{
  Point point{};
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const std::size_t index = voxel / Strides[axis] % Size[axis];
    point[axis] = Origin[axis] + Spacing[axis] * (static_cast<double>(index) + offset[axis]);
  }
  return point;
}

/** Returns the mean density within each voxel. Only a voxel that differs from a neighbour is sampled more than once. */
inline std::vector<double>
AverageDensities()
{
  std::vector<double> centres(VoxelCount);
  for (std::size_t voxel = 0; voxel < VoxelCount; ++voxel)
  {
    centres[voxel] = DensityAt(PointOf(voxel));
  }

  // The samples form a lattice that has each of them at a depth of its own along every axis.
  constexpr int       samples = 19;
  const auto          depth = [](int place) { return (place % samples + 0.5) / samples - 0.5; };
  std::vector<double> means = centres;
  for (std::size_t voxel = Strides[2]; voxel + Strides[2] < VoxelCount; ++voxel)
  {
    const auto differs = [&](std::size_t stride) {
      return centres[voxel - stride] != centres[voxel] || centres[voxel + stride] != centres[voxel];
    };
    if (std::any_of(Strides.begin(), Strides.end(), differs))
    {
      means[voxel] = 0;
      for (int i = 0; i < samples; ++i)
      {
        means[voxel] += DensityAt(PointOf(voxel, { depth(i), depth(7 * i), depth(11 * i) })) / samples;
      }
    }
  }
  return means;
}

/** Gives each voxel this share of each of its two neighbours along an axis. The rim of the image is all soft tissue, so
 * it does not matter that a row's last voxel has the next row's first as a neighbour. */
inline void
Blur(std::vector<double> & values, std::size_t axis, double share)
{
  const std::vector<double> sharp = values;
  const std::size_t         stride = Strides[axis];
  for (std::size_t voxel = stride; voxel + stride < VoxelCount; ++voxel)
  {
    values[voxel] += share * (sharp[voxel - stride] + sharp[voxel + stride] - 2 * sharp[voxel]);
  }
}

/** Returns the scan in Hounsfield units, with axis 0 the fastest. Its noise has a standard deviation of about 32. */
inline std::vector<double>
MakeScan()
{
  // The sum of four bytes is near enough to normal noise, here of 110 before the blur, and the same with every library.
  std::vector<double> scan = AverageDensities();
  std::mt19937        random(1);
  for (double & value : scan)
  {
    const auto bits = random();
    const auto sum = static_cast<double>((bits & 255) + (bits >> 8 & 255) + (bits >> 16 & 255) + (bits >> 24));
    value += 0.75 * (sum - 510);
  }
  Blur(scan, 0, 0.25);
  Blur(scan, 1, 0.25);
  Blur(scan, 2, 0.125);
  return scan;
}
} // namespace phantom

#endif
