// The real scans that the tests and benchmarks share, found through DEXEL_DATA_DIR.
#ifndef dexelSuite_h
#define dexelSuite_h

#include "itkImage.h"

namespace suite
{
using Mask = itk::Image<std::uint8_t, 3>;
using LabelImage = itk::Image<std::uint16_t, 3>;

struct Case
{
  std::string  scan;
  double       radius;
  std::int64_t count; // of the dilation, by ITK's Maurer map and the edt library alike
};

inline const std::vector<Case> Cases{
  { "jaw", 1, 2911477 },         { "jaw", 5, 7228600 },         { "jaw", 15, 16151423 },    { "abdomen", 1, 14073053 },
  { "abdomen", 5, 20019006 },    { "abdomen", 15, 28110801 },   { "headneck", 3, 1654170 }, { "headneck", 10, 2375061 },
  { "trabecular", 2, 21476232 }, { "trabecular", 8, 45104696 },
};

bool
HasData();

/** The abdomen has each voxel split in eight, and the trabecular bone is mirrored on each axis, at unit spacing. */
LabelImage::Pointer
ReadLabels(const std::string & scan);

/** Every label as 1. */
Mask::Pointer
ReadMask(const std::string & scan);

} // namespace suite

#endif
