// The voxels of a NRRD or MetaImage file, which may follow the header or lie in other files, in binary or as text.
#ifndef dexelDataFiles_h
#define dexelDataFiles_h

#include "Images/dexelPayload.h"

namespace dexel::io
{

enum class Notation
{
  Binary,
  Decimal,
  Hexadecimal
};

/** Where and how the voxels are stored. */
struct DataFiles
{
  /** Each file holds an equal share of the voxels. */
  std::vector<std::string> paths;

  /** What to pass over in each file, in this order: bytes, lines, and bytes counted after decompression. */
  std::int64_t start = 0;
  std::int64_t skippedLines = 0;
  std::int64_t skippedBytes = 0;

  /** Whether binary voxels are the last bytes of each file, whatever comes before them. */
  bool atEnd = false;

  Notation    notation = Notation::Binary;
  Compression compression = Compression::None;
  bool        bigEndian = NativeIsBigEndian;
};

/** Returns the path of a data file, whose name is relative to the folder of the header. */
std::string
Beside(const std::string & headerPath, std::string_view name);

/** Returns the paths of `count` data files whose names follow a pattern such as "s%03d.raw". Their numbers start at
 * `first` and go up by `step`. Throws Error if that is no pattern, or a file is missing. */
std::vector<std::string>
ExpandFilePattern(const std::string & headerPath,
                  const std::string & pattern,
                  std::int64_t        first,
                  std::int64_t        step,
                  std::int64_t        count);

/** Opens the voxels that `header` describes. Throws Error if the first file is too short to hold its share. */
std::unique_ptr<VoxelSource>
OpenDataFiles(DataFiles files, const ImageHeader & header, const Context & context);

} // namespace dexel::io

#endif
