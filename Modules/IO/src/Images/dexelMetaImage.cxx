// MetaImage, as .mha or .mhd. MetaIO parses the header.
#include "Images/dexelPayload.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <metaImage.h>

#include <filesystem>

namespace dexel::io
{
namespace
{
using detail::Text;

constexpr std::array<MET_ValueEnumType, 10> Types{ MET_UCHAR, MET_CHAR,       MET_USHORT,    MET_SHORT, MET_UINT,
                                                   MET_INT,   MET_ULONG_LONG, MET_LONG_LONG, MET_FLOAT, MET_DOUBLE };

/** MetaIO keeps names and values in arrays of this many characters, and does not check that they fit. */
constexpr std::size_t LongestText = 250;

/** Whether MetaIO would take a free field's name for one of its own. */
bool
IsReserved(const std::string & key)
{
  const auto starts = Split("Acquisition Anatomical Binary CenterOf Color Comment Compressed DimSize Distance Element "
                            "HeaderSize ID Image Modality NDims Name Object Offset Orientation Origin ParentID "
                            "Position Rotation SequenceID Transform",
                            ' ');
  return std::any_of(starts.begin(), starts.end(), [&](const std::string & one) { return key.rfind(one, 0) == 0; });
}

[[noreturn]] void
RefuseHeader()
{
  throw Error("it has no valid header of a 2-D or 3-D MetaImage; check its extension, or export it again");
}

/** Returns the header's length. MetaIO trusts the number of axes and the length of names, so they are checked first. */
std::int64_t
RequireSafeHeader(const std::string & path)
{
  std::ifstream     stream(path, std::ios::binary);
  std::vector<char> line(std::size_t{ 1 } << 15);
  for (std::int64_t length = 0; stream.getline(line.data(), static_cast<std::streamsize>(line.size()));)
  {
    RefuseUtf16(length == 0 ? line.data() : "");
    length += stream.gcount();
    const auto parts = Split(line.data(), '=');
    const int  axes = parts[0] == "NDims" ? ToNumber<int>(parts.back()).value_or(0) : 3;
    if (parts[0].size() > LongestText || axes < 2 || axes > 7)
    {
      break;
    }
    if (parts[0] == "ElementDataFile")
    {
      return length;
    }
  }
  RefuseHeader();
}

ImageHeader
Describe(MetaImage & meta)
{
  ImageHeader header;
  const auto  type = meta.ElementType();
  header.type = FindPixelType(Types, type == MET_LONG ? MET_INT : type == MET_ULONG ? MET_UINT : type);
  header.layers = meta.ElementNumberOfChannels();

  Grid &       grid = header.grid;
  const int    axes = meta.NDims();
  const double unit = MillimetresIn(meta.DistanceUnitsName()).value_or(1);
  for (int axis = 0; axis < axes; ++axis)
  {
    if (axis >= 3)
    {
      if (meta.DimSize(axis) != 1)
      {
        if (header.layers != 1)
        {
          throw Error("it has more than four axes; save one volume of it");
        }
        header.layers = meta.DimSize(axis);
        header.interleaved = false;
      }
      continue;
    }
    const double spacing = meta.ElementSpacing(axis) * unit;
    Vector       direction{ 0, 0, 0 };
    for (int i = 0; i < std::min(axes, 3); ++i)
    {
      direction[i] = meta.TransformMatrix()[axis * axes + i] * (spacing < 0 ? -1 : 1);
    }
    SetStep(grid, axis, direction);
    grid.spacing[axis] = std::abs(spacing);
    grid.box.size[axis] = meta.DimSize(axis);
    grid.origin[axis] = meta.Position(axis) * unit;
  }
  if (axes == 2)
  {
    MakeFlat(grid);
  }
  for (int i = 0; i < meta.GetNumberOfAdditionalReadFields(); ++i)
  {
    header.fields[meta.GetAdditionalReadFieldName(i)] = meta.GetAdditionalReadFieldValue(i);
  }
  return header;
}
} // namespace

OpenedImage
OpenMetaImage(const std::string & path, const Selection &, const Context &)
{
  const std::int64_t headerLength = RequireSafeHeader(path);
  MetaImage          meta;
  if (!meta.Read(path.c_str(), false))
  {
    RefuseHeader();
  }
  OpenedImage image{ Describe(meta), nullptr };

  const std::string name = meta.ElementDataFileName();
  const bool        local = ToLower(name) == "local";
  const std::string dataPath = local ? path : (std::filesystem::path(path).parent_path() / name).string();
  const bool        pattern = name.find('%') != std::string::npos && !std::filesystem::exists(dataPath);
  if (!meta.BinaryData() || Split(name, ' ')[0] == "LIST" || pattern)
  {
    throw Error("its voxels are text, or spread over several files; save it as one binary .mha");
  }

  File               file = OpenFile(dataPath);
  const std::int64_t bytes = CountBytes(image.header);
  const bool         atEnd = meta.HeaderSize() == -1 && !meta.CompressedData();
  const std::int64_t start = meta.HeaderSize() > 0 ? meta.HeaderSize() : local ? headerLength : 0;
  const auto         fileSize = static_cast<std::int64_t>(std::filesystem::file_size(dataPath));
  fseeko(file.get(), atEnd ? std::max(start, fileSize - bytes) : start, SEEK_SET);

  auto payload =
    std::make_unique<PayloadSource>(std::move(file), meta.CompressedData() ? Compression::Deflate : Compression::None);
  payload->Expect(image.header, meta.BinaryDataByteOrderMSB());
  image.voxels = std::move(payload);
  return image;
}

std::unique_ptr<VoxelSink>
CreateMetaImage(const ImageHeader & header, OutputFile & file)
{
  const Grid &      grid = header.grid;
  const bool        fourth = header.layers > 1 && !header.interleaved;
  const std::size_t axes = fourth ? 3 : CountFileAxes(grid);
  const auto        list = [&](const auto & items, auto last) {
    return Join(items, " ", axes) + (fourth ? Text(' ', last) : "");
  };

  std::string text = Text("ObjectType = Image\nNDims = ", fourth ? 4 : axes, "\nBinaryData = True\n");
  text += Text("BinaryDataByteOrderMSB = ", NativeIsBigEndian ? "True" : "False", "\nCompressedData = True\n");
  text += "CompressedDataSize = ";
  const auto sizeAt = static_cast<std::int64_t>(text.size());
  text += std::string(16, ' ') + "\nTransformMatrix =";
  for (std::size_t axis = 0; axis < axes; ++axis)
  {
    text += ' ' + list(grid.axes[axis], 0);
  }
  text += Text(fourth ? " 0 0 0 1" : "", "\nOffset = ", list(FirstPoint(grid), 0));
  text += "\nElementSpacing = " + list(grid.spacing, 1) + '\n';
  for (const auto & [key, value] : header.fields)
  {
    const bool fits = !key.empty() && !value.empty() && std::max(key.size(), value.size()) <= LongestText;
    if (fits && !IsReserved(key) && key.find_first_of("=: \t\r\n") == std::string::npos &&
        value.find_first_of("\r\n") == std::string::npos)
    {
      text += Text(key, " = ", value, '\n');
    }
  }
  text += "DimSize = " + list(grid.box.size, header.layers);
  text += header.layers > 1 && !fourth ? Text("\nElementNumberOfChannels = ", header.layers) : "";
  text += Text("\nElementType = ", MET_ValueTypeName[Types.at(static_cast<std::size_t>(header.type))]);

  const auto [data, name] =
    HasExtension(file.GetPath(), ".mhd") ? AddDataFile(file, ".zraw") : std::pair(&file, std::string("LOCAL"));
  file.Write(text + "\nElementDataFile = " + name + '\n');
  return CreatePayload(
    *data, Packing::Zlib, [&file, sizeAt](std::int64_t size) { file.Overwrite(sizeAt, Text(size)); });
}

} // namespace dexel::io
