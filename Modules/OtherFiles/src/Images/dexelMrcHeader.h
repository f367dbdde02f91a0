// The fields of an MRC header that ITK's reader passes over.
#ifndef dexelMrcHeader_h
#define dexelMrcHeader_h

#include <array>
#include <cstdint>
#include <string>

namespace dexel::io
{

struct MrcHeader
{
  /** For each axis of the file, the axis of space that it runs along: 0 for x, 1 for y or 2 for z. */
  std::array<std::size_t, 3> axes{};

  /** Whether the header gives a voxel size, and whether it gives a first index other than zero. */
  bool hasSpacing = false;
  bool hasStart = false;

  /** The bytes before the first voxel. */
  std::uint64_t length = 0;
};

/** Reads the header of an MRC file. Throws Error if it is damaged, or of a kind that ITK would misread. */
MrcHeader
ReadMrcHeader(const std::string & path);

} // namespace dexel::io

#endif
