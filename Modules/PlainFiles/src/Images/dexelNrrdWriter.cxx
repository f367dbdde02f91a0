// Writes NRRD with gzipped voxels: after the header in a .nrrd, or in a file of their own beside a .nhdr.
#include "Images/dexelNrrdFields.h"
#include "Images/dexelPayloadSink.h"
#include "Support/dexelText.h"
#include "Support/dexelVectorMath.h"
#include "dexelWords.h"

namespace dexel::io
{
namespace
{
using namespace detail;

/** Returns the first `axes` parts of a vector, as in "(1,0,0)". */
std::string
FormatVector(const Vector & vector, std::size_t axes)
{
  return '(' + Join(vector, ",", axes) + ')';
}

/** Returns the line of a field that has an entry for each axis. If there are several layers, they are one more axis. It
 * comes first if they are interleaved, and otherwise last. */
std::string
FormatPerAxis(const std::string &      name,
              std::vector<std::string> entries,
              const std::string &      entryOfLayers,
              const ImageHeader &      header)
{
  if (header.layers > 1)
  {
    entries.insert(header.interleaved ? entries.begin() : entries.end(), entryOfLayers);
  }
  return name + ": " + Join(entries, " ") + '\n';
}

std::string
FormatHeader(const ImageHeader & header)
{
  const Grid & grid = header.grid;
  // 3D Slicer takes only segmentations of three axes.
  const bool        isSegmentation = header.fields.count("Segment0_ID") > 0;
  const std::size_t axes = isSegmentation ? 3 : CountFileAxes(grid);

  std::vector<std::string> sizes;
  std::vector<std::string> directions;
  for (std::size_t axis = 0; axis < axes; ++axis)
  {
    sizes.push_back(Text(grid.box.size[axis]));
    directions.push_back(FormatVector(grid.spacing[axis] * grid.axes[axis], axes));
  }

  std::string text = "NRRD0004\n";
  text += Text("type: ", NameNrrdType(header.type), '\n');
  text += Text("dimension: ", header.layers > 1 ? axes + 1 : axes, '\n');
  text += axes == 3 ? "space: left-posterior-superior\n" : "space dimension: 2\n";
  text += FormatPerAxis("sizes", sizes, Text(header.layers), header);
  text += FormatPerAxis("space directions", directions, "none", header);
  text += FormatPerAxis("kinds", std::vector<std::string>(axes, "domain"), "list", header);
  text += Text("endian: ", NativeIsBigEndian ? "big" : "little", '\n');
  text += "encoding: gzip\n";
  text += "space origin: " + FormatVector(FirstPoint(grid), axes) + '\n';
  for (const auto & [key, value] : header.fields)
  {
    text += FormatNrrdField(key, value);
  }
  return text;
}
} // namespace

std::unique_ptr<VoxelSink>
CreateNrrd(const ImageHeader & header, OutputFile & file)
{
  const std::string text = FormatHeader(header);
  if (HasExtension(file.GetPath(), ".nhdr"))
  {
    const auto [data, name] = AddDataFile(file, ".raw.gz");
    file.Write(text + "data file: " + name + '\n');
    return CreatePayload(*data, Packing::Gzip);
  }
  file.Write(text + '\n');
  return CreatePayload(file, Packing::Gzip);
}

} // namespace dexel::io
