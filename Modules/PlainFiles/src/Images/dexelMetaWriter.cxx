// Writes MetaImage with zlib-compressed voxels: after the header in a .mha, or in a file of their own beside a .mhd.
#include "Images/dexelMetaFields.h"
#include "Images/dexelPayloadSink.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

namespace dexel::io
{
namespace
{
using detail::Text;

/** Returns whether ITK would take the name of a free field for one of its own. */
bool
IsReserved(const std::string & key)
{
  static const auto starts =
    Split("Acquisition Anatomical Binary CenterOf Color Comment Compressed DimSize Distance Element "
          "HeaderSize ID Image Modality NDims Name Object Offset Orientation Origin ParentID "
          "Position Rotation SequenceID Transform",
          ' ');
  return std::any_of(starts.begin(), starts.end(), [&](const std::string & start) { return StartsWith(key, start); });
}

/** Returns whether ITK would read a free field back as it is. */
bool
CanHoldField(const std::string & key, const std::string & value)
{
  const bool fits = !key.empty() && !value.empty() && std::max(key.size(), value.size()) <= LongestMetaText;
  return fits && !IsReserved(key) && key.find_first_of("=: \t\r\n") == std::string::npos &&
         value.find_first_of("\r\n") == std::string::npos;
}
} // namespace

std::unique_ptr<VoxelSink>
CreateMetaImage(const ImageHeader & header, OutputFile & file)
{
  // Interleaved layers are MetaImage's channels. Layers that follow one another are a fourth axis.
  const Grid &      grid = header.grid;
  const bool        hasFourthAxis = header.layers > 1 && !header.interleaved;
  const std::size_t spatialAxes = hasFourthAxis ? 3 : CountFileAxes(grid);
  const auto        perAxis = [&](const auto & spatial, auto ofFourthAxis) {
    return Join(spatial, " ", spatialAxes) + (hasFourthAxis ? Text(' ', ofFourthAxis) : "");
  };

  std::string text = "ObjectType = Image\n";
  text += Text("NDims = ", hasFourthAxis ? 4 : spatialAxes, '\n');
  text += "BinaryData = True\n";
  text += Text("BinaryDataByteOrderMSB = ", NativeIsBigEndian ? "True" : "False", '\n');
  text += "CompressedData = True\n";

  // The compressed size is known only at the end, so room is left for its digits.
  constexpr std::size_t roomForSize = 16;
  text += "CompressedDataSize = ";
  const auto sizeAt = static_cast<std::int64_t>(text.size());
  text += std::string(roomForSize, ' ') + '\n';

  text += "TransformMatrix =";
  for (std::size_t axis = 0; axis < spatialAxes; ++axis)
  {
    text += ' ' + perAxis(grid.axes[axis], 0);
  }
  text += hasFourthAxis ? " 0 0 0 1\n" : "\n";
  text += "Offset = " + perAxis(FirstPoint(grid), 0) + '\n';
  text += "ElementSpacing = " + perAxis(grid.spacing, 1) + '\n';
  for (const auto & [key, value] : header.fields)
  {
    if (CanHoldField(key, value))
    {
      text += Text(key, " = ", value, '\n');
    }
  }
  text += "DimSize = " + perAxis(grid.box.size, header.layers) + '\n';
  if (header.layers > 1 && !hasFourthAxis)
  {
    text += Text("ElementNumberOfChannels = ", header.layers, '\n');
  }
  text += Text("ElementType = ", FindTypeCode(MetaTypes, header.type), '\n');

  OutputFile * data = &file;
  std::string  dataName = "LOCAL";
  if (HasExtension(file.GetPath(), ".mhd"))
  {
    std::tie(data, dataName) = AddDataFile(file, ".zraw");
  }
  file.Write(text + "ElementDataFile = " + dataName + '\n');
  return CreatePayload(
    *data, Packing::Zlib, [&file, sizeAt](std::int64_t size) { file.Overwrite(sizeAt, Text(size)); });
}

} // namespace dexel::io
