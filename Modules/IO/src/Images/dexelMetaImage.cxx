// MetaImage, as .mha or .mhd. MetaIO parses the header.
#include "Images/dexelMetaFields.h"
#include "Images/dexelPayload.h"
#include "Support/dexelText.h"
#include "dexelWords.h"

#include <metaImage.h>

#include <cmath>
#include <filesystem>
#include <iomanip>
#include <numeric>
#include <sstream>

namespace dexel::io
{
namespace
{
using detail::Text;

constexpr std::array<MET_ValueEnumType, 10> Types{ MET_UCHAR, MET_CHAR,       MET_USHORT,    MET_SHORT, MET_UINT,
                                                   MET_INT,   MET_ULONG_LONG, MET_LONG_LONG, MET_FLOAT, MET_DOUBLE };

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

ImageHeader
Describe(MetaImage & meta)
{
  ImageHeader header;
  const auto  type = meta.ElementType();
  if (type == MET_OTHER || type == MET_NONE)
  {
    throw Error("its ElementType is unknown; give one such as MET_UCHAR, MET_SHORT, MET_USHORT or MET_FLOAT");
  }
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

/** One name; or "LIST", with the names after the header; or a pattern and its numbers, as in "s%03d.raw 1 40 1". */
std::vector<std::string>
ListDataFiles(const std::string & path, std::int64_t headerLength, const MetaImage & meta)
{
  const std::string given = meta.ElementDataFileName();
  const auto        beside = [&](std::string_view name) {
    return (std::filesystem::path(path).parent_path() / name).string();
  };
  auto       words = Split(given, ' ');
  const bool listed = words[0] == "LIST";
  if (std::error_code missing;
      !listed && (given.find('%') == std::string::npos || std::filesystem::exists(beside(given), missing)))
  {
    return { beside(given) };
  }
  // "LIST 2D" says how many axes each file holds.
  const int    inFile = ToNumber<int>(listed ? words.back().substr(0, 1) : "").value_or(meta.NDims() - 1);
  std::int64_t count = 1;
  for (int axis = std::max(inFile, 1); axis < meta.NDims(); ++axis)
  {
    count *= meta.DimSize(axis);
  }
  std::vector<std::string> paths;
  if (listed)
  {
    const std::string whole = ReadStart(path, std::filesystem::file_size(path));
    for (auto rest = std::string_view(whole).substr(headerLength); count > 0; --count)
    {
      const std::string_view name = TakeFullLine(rest);
      if (name.empty())
      {
        RefuseTruncated("its list of files ends early");
      }
      paths.push_back(beside(name));
    }
    return paths;
  }

  std::vector<std::int64_t> numbers;
  for (; words.size() > 1 && numbers.size() < 3 && ToNumber<int>(words.back()); words.pop_back())
  {
    numbers.insert(numbers.begin(), *ToNumber<int>(words.back()));
  }
  const std::string pattern = Join(words, " ");
  const std::size_t mark = pattern.find('%');
  const std::size_t end = pattern.find_first_not_of("0123456789", mark + 1);
  if (end == std::string::npos || end > mark + 3 || (pattern[end] != 'd' && pattern[end] != 'i'))
  {
    throw Error("its data file " + given + " is missing, and is no pattern such as s%03d.raw; check ElementDataFile");
  }
  for (std::int64_t i = 0; i < count; ++i)
  {
    const std::string number = Text(std::setfill(pattern[mark + 1] == '0' ? '0' : ' '),
                                    std::setw(ToNumber<int>(pattern.substr(mark + 1, end - mark - 1)).value_or(0)),
                                    (numbers.empty() ? 1 : numbers[0]) + i * (numbers.size() == 3 ? numbers[2] : 1));
    RequireReadable(paths.emplace_back(beside(pattern.substr(0, mark) + number + pattern.substr(end + 1))));
  }
  return paths;
}

/** Where the voxels are. Each file holds an equal share. */
struct Storage
{
  std::vector<std::string> paths;
  std::int64_t             start;
  bool                     atEnd;
  Compression              compression;
  bool                     bigEndian;
};

class BinarySource : public VoxelSource
{
public:
  BinarySource(Storage storage, const ImageHeader & header, const Context & context)
    : m_Storage(std::move(storage))
    , m_Share(header)
  {
    // The count of files is a product of the last axes.
    auto    files = static_cast<std::int64_t>(m_Storage.paths.size());
    Index & size = m_Share.grid.box.size;
    for (std::int64_t * length : { &m_Share.layers, &size[2], &size[1] })
    {
      const std::int64_t common = std::gcd(files, *length);
      *length /= common;
      files /= common;
    }
    OpenNext();
    m_Payload->NoteExcess(m_Share, context);
  }

  void
  Read(char * bytes, std::size_t size) override
  {
    for (std::size_t done = 0; done < size;)
    {
      if (m_Left == 0)
      {
        Finish();
        OpenNext();
      }
      const std::size_t part = std::min<std::size_t>(size - done, m_Left);
      m_Payload->Read(bytes + done, part);
      done += part;
      m_Left -= static_cast<std::int64_t>(part);
    }
  }

  void
  Finish() override
  {
    m_Payload->Finish();
  }

private:
  void
  OpenNext()
  {
    const std::string & path = m_Storage.paths.at(m_Next++);
    File                file = OpenFile(path);
    m_Left = CountBytes(m_Share);
    const auto fileSize = static_cast<std::int64_t>(std::filesystem::file_size(path));
    fseeko(file.get(), m_Storage.atEnd ? std::max(m_Storage.start, fileSize - m_Left) : m_Storage.start, SEEK_SET);
    m_Payload.emplace(std::move(file), m_Storage.compression).Expect(m_Share, m_Storage.bigEndian);
  }

  Storage                      m_Storage;
  ImageHeader                  m_Share;
  std::optional<PayloadSource> m_Payload;
  std::size_t                  m_Next = 0;
  std::int64_t                 m_Left = 0;
};

/** Held whole. MetaIO would take the missing numbers of a short file for the last one. */
class TextSource : public VoxelSource
{
public:
  TextSource(const Storage & storage, const ImageHeader & header)
    : m_Type(header.type)
  {
    for (const std::string & path : storage.paths)
    {
      RequireReadable(path);
      m_Text += ReadStart(path, std::filesystem::file_size(path)).erase(0, storage.start) + ' ';
    }
    m_Rest = m_Text;
    if (CountBytes(header) / SizeOf(m_Type) > m_Text.size() / 2)
    {
      RefuseTruncated("it ends before its last voxel");
    }
  }

  void
  Read(char * bytes, std::size_t size) override
  {
    const bool   real = m_Type >= PixelType::Float32;
    const bool   isSigned = NameOf(m_Type)[0] != 'u';
    const double past = real ? 1e38 : std::ldexp(1, std::min<int>(8 * SizeOf(m_Type) - (isSigned ? 1 : 0), 53));
    for (std::size_t done = 0; done < size; done += SizeOf(m_Type))
    {
      const double value = ToNumber<double>(TakeWord(m_Rest)).value_or(INFINITY);
      if (!(value >= (isSigned ? -past : 0) && value < past && (real || value == std::round(value))))
      {
        RefuseDamaged("a voxel is missing, or is no number of its type");
      }
      FromDoubles(&value, 1, m_Type, bytes + done);
    }
  }

private:
  PixelType        m_Type;
  std::string      m_Text;
  std::string_view m_Rest;
};
} // namespace

OpenedImage
OpenMetaImage(const std::string & path, const Selection &, const Context & context)
{
  const auto [fields, headerLength] = ReadMetaFields(path, context);
  std::stringbuf text(fields);
  // MetaIO takes no other kind of stream.
  std::ifstream stream;
  stream.std::ios::rdbuf(&text);
  MetaImage meta;
  if (!meta.ReadStream(0, &stream, false))
  {
    RefuseMetaHeader();
  }
  OpenedImage image{ Describe(meta), nullptr };
  CountBytes(image.header);

  const bool local = ToLower(meta.ElementDataFileName()) == "local";
  Storage    storage{ local ? std::vector{ path } : ListDataFiles(path, headerLength, meta),
                   meta.HeaderSize() > 0 ? meta.HeaderSize()
                      : local               ? headerLength
                                            : 0,
                   meta.HeaderSize() == -1 && !meta.CompressedData(),
                   meta.CompressedData() ? Compression::Deflate : Compression::None,
                   meta.BinaryDataByteOrderMSB() };
  if (meta.BinaryData())
  {
    image.voxels = std::make_unique<BinarySource>(std::move(storage), image.header, context);
  }
  else
  {
    image.voxels = std::make_unique<TextSource>(storage, image.header);
  }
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
    const bool fits = !key.empty() && !value.empty() && std::max(key.size(), value.size()) <= LongestMetaText;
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
