// Reads MetaImage, as .mha or .mhd. MetaIO parses the header. Binary voxels are streamed, from one file or from many.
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

PixelType
ReadPixelType(const MetaImage & meta)
{
  switch (meta.ElementType())
  {
    case MET_OTHER:
    case MET_NONE:
      RefuseMalformed("its ElementType is unknown; give one such as MET_UCHAR, MET_SHORT, MET_USHORT or MET_FLOAT");
    // MetaIO's long has 32 bits on every platform.
    case MET_LONG:
      return PixelType::Int32;
    case MET_ULONG:
      return PixelType::UInt32;
    default:
      return FindPixelType(MetaTypes, meta.ElementType());
  }
}

ImageHeader
Describe(MetaImage & meta)
{
  ImageHeader header;
  header.type = ReadPixelType(meta);
  header.layers = meta.ElementNumberOfChannels();

  Grid &       grid = header.grid;
  const int    axes = meta.NDims();
  const int    spatialAxes = std::min(axes, 3);
  const double unit = MillimetresIn(meta.DistanceUnitsName()).value_or(1);
  for (int axis = 0; axis < spatialAxes; ++axis)
  {
    // A negative spacing reverses its axis.
    const double spacing = meta.ElementSpacing(axis) * unit;
    const double sign = spacing < 0 ? -1 : 1;
    Vector       direction{ 0, 0, 0 };
    for (int i = 0; i < spatialAxes; ++i)
    {
      direction[i] = sign * meta.TransformMatrix()[axis * axes + i];
    }
    SetStep(grid, axis, direction);
    grid.spacing[axis] = std::abs(spacing);
    grid.box.size[axis] = meta.DimSize(axis);
    grid.origin[axis] = meta.Position(axis) * unit;
  }
  for (int axis = spatialAxes; axis < axes; ++axis)
  {
    if (meta.DimSize(axis) == 1)
    {
      continue;
    }
    if (header.layers != 1)
    {
      RefuseUnsupported("it has more than four axes; save one volume of it");
    }
    header.layers = meta.DimSize(axis);
    header.interleaved = false;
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

/** Returns the path of a data file, whose name is relative to the folder of the header. */
std::string
Beside(const std::string & headerPath, std::string_view name)
{
  return (std::filesystem::path(headerPath).parent_path() / name).string();
}

/** Returns how many data files there are, if each holds the first `axesInFile` axes. */
std::int64_t
CountDataFiles(const MetaImage & meta, int axesInFile)
{
  std::int64_t count = 1;
  for (int axis = std::max(axesInFile, 1); axis < meta.NDims(); ++axis)
  {
    count *= meta.DimSize(axis);
  }
  return count;
}

/** Returns the `count` data files that are named on the lines after the header. */
std::vector<std::string>
ReadFileList(const std::string & path, std::int64_t headerLength, std::int64_t count)
{
  const std::string        whole = ReadWholeFile(path);
  std::string_view         rest = std::string_view(whole).substr(headerLength);
  std::vector<std::string> paths;
  for (std::int64_t i = 0; i < count; ++i)
  {
    const std::string_view name = TakeFullLine(rest);
    if (name.empty())
    {
      RefuseTruncated("its list of files ends early");
    }
    paths.push_back(Beside(path, name));
  }
  return paths;
}

/** Returns the `count` data files of a pattern such as "s%03d.raw 1 40 1". Its numbers are the first, the last and the
 * step, and may be left out from the end. The pattern comes from the file, so it is never given to printf. */
std::vector<std::string>
ExpandFilePattern(const std::string & path, const std::string & given, std::int64_t count)
{
  auto                      words = Split(given, ' ');
  std::vector<std::int64_t> numbers;
  while (words.size() > 1 && numbers.size() < 3 && ToNumber<int>(words.back()))
  {
    numbers.insert(numbers.begin(), *ToNumber<int>(words.back()));
    words.pop_back();
  }
  const std::int64_t first = numbers.empty() ? 1 : numbers[0];
  const std::int64_t step = numbers.size() == 3 ? numbers[2] : 1;

  // A width of up to two digits may lie between the % and its letter.
  const std::string pattern = Join(words, " ");
  const std::size_t percent = pattern.find('%');
  const std::size_t letter = pattern.find_first_not_of("0123456789", percent + 1);
  if (letter == std::string::npos || letter > percent + 3 || (pattern[letter] != 'd' && pattern[letter] != 'i'))
  {
    throw Error(detail::Compose("unreadable-file",
                                "its data file ",
                                given,
                                " is missing, and is no pattern such as s%03d.raw; check ElementDataFile"));
  }
  const int  width = ToNumber<int>(pattern.substr(percent + 1, letter - percent - 1)).value_or(0);
  const char fill = pattern[percent + 1] == '0' ? '0' : ' ';

  std::vector<std::string> paths;
  for (std::int64_t i = 0; i < count; ++i)
  {
    const std::string number = Text(std::setfill(fill), std::setw(width), first + i * step);
    paths.push_back(Beside(path, pattern.substr(0, percent) + number + pattern.substr(letter + 1)));
    RequireReadable(paths.back());
  }
  return paths;
}

/** Returns the files that ElementDataFile stands for. It is one name, or "LIST", or a pattern. */
std::vector<std::string>
ListDataFiles(const std::string & path, std::int64_t headerLength, const MetaImage & meta)
{
  const std::string given = meta.ElementDataFileName();
  const auto        words = Split(given, ' ');
  if (words[0] == "LIST")
  {
    // "LIST 2D" says how many axes each file holds.
    const int axesInFile = ToNumber<int>(words.back().substr(0, 1)).value_or(meta.NDims() - 1);
    return ReadFileList(path, headerLength, CountDataFiles(meta, axesInFile));
  }
  std::error_code missing;
  if (given.find('%') == std::string::npos || std::filesystem::exists(Beside(path, given), missing))
  {
    return { Beside(path, given) };
  }
  return ExpandFilePattern(path, given, CountDataFiles(meta, meta.NDims() - 1));
}

/** Where and how the voxels are stored. */
struct Storage
{
  /** Each file holds an equal share of the voxels. */
  std::vector<std::string> paths;

  /** The bytes to skip at the start of each file. */
  std::int64_t start = 0;

  /** Whether the voxels are the last bytes of each file, whatever comes before them. */
  bool atEnd = false;

  Compression compression = Compression::None;
  bool        bigEndian = false;
};

Storage
FindStorage(const std::string & path, std::int64_t headerLength, const MetaImage & meta)
{
  Storage storage;
  if (ToLower(meta.ElementDataFileName()) == "local")
  {
    storage.paths = { path };
    storage.start = headerLength;
  }
  else
  {
    storage.paths = ListDataFiles(path, headerLength, meta);
  }
  if (meta.HeaderSize() > 0)
  {
    storage.start = meta.HeaderSize();
  }
  storage.atEnd = meta.HeaderSize() == -1 && !meta.CompressedData();
  storage.compression = meta.CompressedData() ? Compression::Deflate : Compression::None;
  storage.bigEndian = meta.BinaryDataByteOrderMSB();
  return storage;
}

/** Gives binary voxels, from one data file after another. */
class BinarySource : public VoxelSource
{
public:
  BinarySource(Storage storage, const ImageHeader & header, const Context & context)
    : m_Storage(std::move(storage))
    , m_Share(header)
  {
    // The number of files is the product of the last few axes, so dividing it out of them leaves the share of one.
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
    const auto         fileSize = static_cast<std::int64_t>(std::filesystem::file_size(path));
    const std::int64_t start = m_Storage.atEnd ? std::max(m_Storage.start, fileSize - m_Left) : m_Storage.start;
    fseeko(file.get(), start, SEEK_SET);
    m_Payload.emplace(std::move(file), m_Storage.compression);
    m_Payload->Expect(m_Share, m_Storage.bigEndian);
  }

  Storage m_Storage;

  /** Describes the voxels of one data file. */
  ImageHeader m_Share;

  /** The current file, the index of the next, and the bytes that are left in the current one. */
  std::optional<PayloadSource> m_Payload;
  std::size_t                  m_Next = 0;
  std::int64_t                 m_Left = 0;
};

/** Gives voxels that are stored as text, which is held whole. MetaIO would take the missing numbers of a short file for
 * the last one. */
class TextSource : public VoxelSource
{
public:
  TextSource(const Storage & storage, const ImageHeader & header)
    : m_Type(header.type)
  {
    for (const std::string & path : storage.paths)
    {
      m_Text += ReadWholeFile(path).erase(0, storage.start) + ' ';
    }
    m_Rest = m_Text;
    // Each voxel takes a digit and a space at least.
    if (CountBytes(header) / SizeOf(m_Type) > m_Text.size() / 2)
    {
      RefuseTruncated("it ends before its last voxel");
    }
  }

  void
  Read(char * bytes, std::size_t size) override
  {
    const bool isReal = IsFloatingPoint(m_Type);
    const bool isSigned = NameOf(m_Type)[0] != 'u';
    // Numbers pass through a double, which holds whole numbers of up to 53 bits. A float holds a little over 1e38.
    const int    valueBits = std::min<int>(8 * SizeOf(m_Type) - (isSigned ? 1 : 0), 53);
    const double past = isReal ? 1e38 : std::ldexp(1, valueBits);
    const double lowest = isSigned ? -past : 0;
    for (std::size_t done = 0; done < size; done += SizeOf(m_Type))
    {
      const double value = ToNumber<double>(TakeWord(m_Rest)).value_or(INFINITY);
      const bool   fits = value >= lowest && value < past && (isReal || value == std::round(value));
      if (!fits)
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
  const MetaFields fields = ReadMetaFields(path, context);
  // MetaIO takes only a file stream, so one is pointed at the tidied text.
  std::stringbuf text(fields.text);
  std::ifstream  stream;
  stream.std::ios::rdbuf(&text);
  MetaImage meta;
  if (!meta.ReadStream(0, &stream, false))
  {
    RefuseMetaHeader();
  }
  OpenedImage image{ Describe(meta), nullptr };
  image.header.hasOrientation = fields.hasDirections;
  // This refuses a size beyond the limits before its data files are counted.
  CountBytes(image.header);

  Storage storage = FindStorage(path, fields.length, meta);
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

} // namespace dexel::io
