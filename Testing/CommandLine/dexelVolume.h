#ifndef dexelVolume_h
#define dexelVolume_h

#include "dexelImageHeader.h"
#include "dexelProgramTest.h"

#include <cstring>

namespace dexel::test
{

/** A dense image, read and written by ITK and so by none of our code. */
struct Volume
{
  explicit Volume(const Index & size = { 1, 1, 1 }, double value = 0);

  double &
  At(std::int64_t x, std::int64_t y, std::int64_t z, std::int64_t layer = 0);

  /** Sets the voxels of a box. */
  Volume &
  Fill(const Box & box, double value);

  [[nodiscard]] std::int64_t
  Count(double value) const;

  [[nodiscard]] std::int64_t
  CountForeground() const;

  Grid                grid;
  PixelType           type = PixelType::UInt8;
  std::int64_t        layers = 1;
  std::vector<double> values;
  io::Fields          fields;
};

/** Boxes of labels 1 to 3, on an oblique, anisotropic grid away from the origin. */
Volume
MakeSample(const Index & size = { 23, 17, 11 }, unsigned int seed = 1);

Volume
Load(const std::string & path);

void
Save(const Volume & volume, const std::string & path, bool compressed = true);

/** A folder of DICOM slices, by ITK's own series reader. */
Volume
LoadSeries(const std::string & folder);

::testing::AssertionResult
HaveSameGrid(const Volume & a, const Volume & b, double tolerance = 1e-4);

/** Grid and values. */
::testing::AssertionResult
AreSame(const Volume & a, const Volume & b, double tolerance = 1e-4);

/** The nearest label within the radius, the smaller on a tie, by brute force. */
Volume
Dilated(Volume volume, double radius);

std::string
Gzip(const std::string & bytes);

std::string
Gunzip(const std::string & path);

template <typename T>
void
Poke(std::string & bytes, std::size_t offset, T value)
{
  std::memcpy(&bytes.at(offset), &value, sizeof value);
}

inline bool
Contains(const std::string & text, const std::string & part)
{
  return text.find(part) != std::string::npos;
}

} // namespace dexel::test

#endif
