#ifndef dexelRandomCases_h
#define dexelRandomCases_h

#include "dexelOracle.h"

#include <gtest/gtest.h>

#include <random>

namespace oracle
{

inline dexel::Labels
ToLabels(const Volume & volume, dexel::Grid grid = {})
{
  grid.box = volume.box;
  return dexel::Labels::FromPixels({ volume.values.data(), dexel::PixelType::Int64 }, grid);
}

inline Volume
ToVolume(const dexel::Labels & labels)
{
  Volume volume(labels.GetGrid().box);
  std::fill(volume.values.begin(), volume.values.end(), -77);
  labels.ToPixels({ volume.values.data(), dexel::PixelType::Int64 });
  return volume;
}

inline std::int64_t
Count(const Volume & volume)
{
  return std::count_if(volume.values.begin(), volume.values.end(), [](Label label) { return label != 0; });
}

inline testing::AssertionResult
Same(const Volume & got, const Volume & expected)
{
  if (got.box != expected.box)
  {
    return testing::AssertionFailure() << "the boxes differ";
  }
  const auto [a, b] = std::mismatch(got.values.begin(), got.values.end(), expected.values.begin());
  if (a == got.values.end())
  {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "voxel " << a - got.values.begin() << " of "
                                     << testing::PrintToString(got.box.size) << " is " << *a << ", not " << *b;
}

/** Seeded inputs that lean toward the hard ones. */
class Random
{
public:
  explicit Random(unsigned int seed)
    : m_Engine(seed)
  {}

  int
  Between(int low, int high)
  {
    return low + static_cast<int>(m_Engine() % (high - low + 1));
  }

  double
  Real(double low, double high)
  {
    return low + (high - low) * static_cast<double>(m_Engine()) / 0x1p32;
  }

  bool
  OneIn(int count)
  {
    return Between(1, count) == 1;
  }

  template <typename T>
  T
  Pick(std::initializer_list<T> choices)
  {
    return choices.begin()[Between(0, static_cast<int>(choices.size()) - 1)];
  }

  /** At most about `voxels`, with one axis now and then longer than any vector, band or slab. */
  dexel::Grid
  MakeGrid(int voxels)
  {
    dexel::Grid grid;
    grid.dimension = OneIn(6) ? 2 : 3;
    const int  first = Between(0, 2);
    const bool isotropic = OneIn(3);
    for (int i = 0; i < 3; ++i)
    {
      const int  axis = (first + i) % 3;
      const int  longest = i == 0 && OneIn(2) ? 200 : 16;
      const bool flat = OneIn(10) || (axis == 2 && grid.dimension == 2);
      const int  length = flat ? 1 : Between(1, std::clamp(voxels, 1, longest));
      voxels /= length;
      grid.box.size[axis] = length;
      grid.box.start[axis] = Between(-5, 5);
      grid.spacing[axis] = isotropic ? 1 : OneIn(3) ? Real(0.3, 3) : Pick({ 0.3, 0.5, 0.75, 1.0, 1.0, 2.0, 2.5 });
    }
    return grid;
  }

  /** Often the exact distance between two voxels. */
  double
  MakeRadius(const dexel::Grid & grid, double most)
  {
    if (OneIn(12))
    {
      return 0;
    }
    const double tie =
      std::hypot(Between(0, 4) * grid.spacing[0], Between(0, 4) * grid.spacing[1], Between(0, 2) * grid.spacing[2]);
    return OneIn(2) && tie <= most ? tie : Real(0, OneIn(4) ? most : std::min(most, 4.0));
  }

  /** A ball, an ellipsoid or six margins. */
  dexel::Radii
  MakeRadii(const dexel::Grid & grid, double most)
  {
    const int    kind = Between(0, 3);
    const double ball = MakeRadius(grid, most);
    dexel::Radii radii;
    for (int axis = 0; axis < 3; ++axis)
    {
      radii.lower[axis] = kind < 2 ? ball : MakeRadius(grid, most);
      radii.upper[axis] = kind < 3 || OneIn(4) ? radii.lower[axis] : MakeRadius(grid, most);
    }
    return radii;
  }

  /** Empty, full, noise or blobs, of labels 1 to `labels`. */
  Volume
  MakeVolume(const dexel::Box & box, int labels)
  {
    Volume    volume(box);
    const int kind = Between(0, 19);
    std::fill(volume.values.begin(), volume.values.end(), kind % 3 == 1 ? Between(1, labels) : 0);
    const double density = kind < 2 || kind > 9 ? 0 : Pick({ 0.002, 0.02, 0.1, 0.5 });
    for (Label & value : volume.values)
    {
      value = Real(0, 1) < density ? Between(value != 0 ? 0 : 1, labels) : value;
    }
    for (int blob = kind > 9 ? Between(1, 7) : 0; blob > 0; --blob)
    {
      dexel::Vector centre;
      dexel::Vector radii;
      for (int axis = 0; axis < 3; ++axis)
      {
        const auto length = static_cast<double>(box.size[axis]);
        centre[axis] = static_cast<double>(box.start[axis]) + Real(0, length);
        radii[axis] = Real(1, 1 + length / 2);
      }
      const Label label = Between(0, labels);
      ForEachIndex(box, [&](const Index & index) {
        const auto share = [&](int axis) { return (static_cast<double>(index[axis]) - centre[axis]) / radii[axis]; };
        if (std::hypot(share(0), share(1), share(2)) <= 1)
        {
          volume.values[volume.Place(index)] = label;
        }
      });
    }
    return volume;
  }

private:
  std::mt19937 m_Engine;
};

/** On a grid whose axes are the patient's. */
inline dexel::Shape
ToShape(const dexel::Radii & radii)
{
  return dexel::Shape::FromMargins(
    { radii.upper[0], radii.lower[0], radii.lower[1], radii.upper[1], radii.upper[2], radii.lower[2] });
}

} // namespace oracle

#endif
