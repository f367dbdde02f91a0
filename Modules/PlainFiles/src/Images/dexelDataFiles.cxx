// Binary voxels are streamed from one data file after another. Voxels that are stored as text are held whole.
#include "Images/dexelDataFiles.h"

#include "Support/dexelText.h"
#include "dexelWords.h"

#include <cfloat>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <iomanip>
#include <numeric>

namespace dexel::io
{
namespace
{
using detail::Text;

/** Opens one of the files, after the bytes and lines that come before its payload. */
File
OpenAtPayload(const std::string & path, const DataFiles & files)
{
  File file = OpenFile(path);
  Seek(file, files.start);
  for (std::int64_t lines = 0; lines < files.skippedLines;)
  {
    const int c = std::getc(file.get());
    if (c == EOF)
    {
      RefuseTruncated("it ends within the lines that are to be skipped");
    }
    lines += c == '\n' ? 1 : 0;
  }
  return file;
}

class BinarySource : public VoxelSource
{
public:
  BinarySource(DataFiles files, const ImageHeader & header, const Context & context)
    : m_Files(std::move(files))
    , m_Share(header)
  {
    // Dividing the number of files out of the axes leaves the share of one.
    auto    count = static_cast<std::int64_t>(m_Files.paths.size());
    Index & size = m_Share.grid.box.size;
    for (std::int64_t * length : { &m_Share.layers, &size[2], &size[1], &size[0] })
    {
      const std::int64_t common = std::gcd(count, *length);
      *length /= common;
      count /= common;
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
    const std::string & path = m_Files.paths.at(m_Next++);
    m_Left = CountBytes(m_Share);
    std::int64_t skipped = m_Files.skippedBytes;
    if (m_Files.atEnd)
    {
      const std::int64_t stored = PayloadSource(OpenAtPayload(path, m_Files), m_Files.compression).CountRest();
      skipped = std::max<std::int64_t>(stored - m_Left, 0);
    }
    File file = OpenAtPayload(path, m_Files);
    if (m_Files.compression == Compression::None)
    {
      Seek(file, Tell(file) + skipped);
      skipped = 0;
    }
    m_Payload.emplace(std::move(file), m_Files.compression);
    m_Payload->Skip(skipped);
    m_Payload->Expect(m_Share, m_Files.bigEndian);
  }

  DataFiles m_Files;

  /** Describes the voxels of one data file. */
  ImageHeader m_Share;

  /** The current file, the index of the next, and the bytes that are left in the current one. */
  std::optional<PayloadSource> m_Payload;
  std::size_t                  m_Next = 0;
  std::int64_t                 m_Left = 0;
};

class TextSource : public VoxelSource
{
public:
  TextSource(const DataFiles & files, const ImageHeader & header)
    : m_Type(header.type)
    , m_IsHexadecimal(files.notation == Notation::Hexadecimal)
    , m_IsSwapped(files.bigEndian != NativeIsBigEndian)
  {
    for (const std::string & path : files.paths)
    {
      m_Text += ReadWholeFile(path).erase(0, Tell(OpenAtPayload(path, files)) + files.skippedBytes) + ' ';
    }
    std::replace(m_Text.begin(), m_Text.end(), ',', ' ');
    m_Rest = m_Text;
    // Each voxel takes two digits at least, or a digit and a space.
    if (CountBytes(header) / SizeOf(m_Type) > m_Text.size() / 2)
    {
      RefuseTruncated("it ends before its last voxel");
    }
  }

  void
  Read(char * bytes, std::size_t size) override
  {
    const std::size_t step = m_IsHexadecimal ? 1 : SizeOf(m_Type);
    for (std::size_t done = 0; done < size; done += step)
    {
      if (!(m_IsHexadecimal ? TakeByte(bytes[done]) : TakeValue(bytes + done)))
      {
        RefuseDamaged("a voxel is missing, or is no number of its type");
      }
    }
    SwapBytes(bytes, size, m_IsHexadecimal && m_IsSwapped ? SizeOf(m_Type) : 1);
  }

private:
  /** Takes two hexadecimal digits, before or between which may be spaces. Returns whether they were there. */
  bool
  TakeByte(char & byte)
  {
    unsigned int value = 0;
    for (int i = 0; i < 2; ++i)
    {
      m_Rest.remove_prefix(std::min(m_Rest.find_first_not_of(" \t\r\n"), m_Rest.size()));
      unsigned int digit = 0;
      if (m_Rest.empty() || std::from_chars(m_Rest.data(), m_Rest.data() + 1, digit, 16).ec != std::errc())
      {
        return false;
      }
      m_Rest.remove_prefix(1);
      value = 16 * value + digit;
    }
    byte = static_cast<char>(value);
    return true;
  }

  /** Stores a word that is a whole number of the type T. Returns whether it is one. */
  template <typename T>
  static bool
  StoreExactly(std::string_view word, char * bytes)
  {
    const std::optional<T> value = ToNumber<T>(word);
    if (value)
    {
      std::memcpy(bytes, &*value, sizeof(T));
    }
    return value.has_value();
  }

  /** Takes a decimal number. Returns whether there was one that the pixel type can hold. */
  bool
  TakeValue(char * bytes)
  {
    // Other numbers pass through a double, which holds whole numbers of up to 53 bits.
    const std::string_view word = TakeWord(m_Rest);
    if ((m_Type == PixelType::Int64 && StoreExactly<std::int64_t>(word, bytes)) ||
        (m_Type == PixelType::UInt64 && StoreExactly<std::uint64_t>(word, bytes)) ||
        (m_Type == PixelType::Float32 && StoreExactly<float>(word, bytes)))
    {
      return true;
    }
    const std::optional<double> value = ToNumber<double>(word);
    if (!value)
    {
      return false;
    }
    const bool   isSigned = NameOf(m_Type)[0] != 'u';
    const double past = std::ldexp(1, std::min(8 * static_cast<int>(SizeOf(m_Type)) - (isSigned ? 1 : 0), 53));
    const bool   fits = IsFloatingPoint(m_Type)
                          ? m_Type == PixelType::Float64 || std::abs(*value) <= FLT_MAX
                          : *value >= (isSigned ? -past : 0) && *value < past && *value == std::round(*value);
    if (fits)
    {
      FromDoubles(&*value, 1, m_Type, bytes);
    }
    return fits;
  }

  PixelType        m_Type;
  bool             m_IsHexadecimal;
  bool             m_IsSwapped;
  std::string      m_Text;
  std::string_view m_Rest;
};
} // namespace

std::string
Beside(const std::string & headerPath, std::string_view name)
{
  return (std::filesystem::path(headerPath).parent_path() / name).string();
}

std::vector<std::string>
ExpandFilePattern(const std::string & headerPath,
                  const std::string & pattern,
                  std::int64_t        first,
                  std::int64_t        step,
                  std::int64_t        count)
{
  // The pattern comes from the file, so it is never given to printf. A width of up to two digits may follow its %.
  const std::size_t percent = pattern.find('%');
  const std::size_t letter = pattern.find_first_not_of("0123456789", percent + 1);
  if (percent == std::string::npos || letter == std::string::npos || letter > percent + 3 ||
      (pattern[letter] != 'd' && pattern[letter] != 'i') || step == 0)
  {
    throw Error(detail::Compose("unreadable-file",
                                "its data file ",
                                pattern,
                                " is missing, and is no pattern such as s%03d.raw 1 40 1; check the header"));
  }
  const int  width = ToNumber<int>(pattern.substr(percent + 1, letter - percent - 1)).value_or(0);
  const char fill = pattern[percent + 1] == '0' ? '0' : ' ';

  std::vector<std::string> paths;
  for (std::int64_t i = 0; i < count; ++i)
  {
    const std::string number = Text(std::setfill(fill), std::setw(width), first + i * step);
    paths.push_back(Beside(headerPath, pattern.substr(0, percent) + number + pattern.substr(letter + 1)));
    RequireReadable(paths.back());
  }
  return paths;
}

std::unique_ptr<VoxelSource>
OpenDataFiles(DataFiles files, const ImageHeader & header, const Context & context)
{
  const std::size_t voxels = CountBytes(header) / SizeOf(header.type);
  if (files.paths.empty() || voxels % files.paths.size() != 0)
  {
    RefuseMalformed(Text("its voxels cannot be shared among ", files.paths.size(), " data files; check the header"));
  }
  if (files.notation == Notation::Binary)
  {
    return std::make_unique<BinarySource>(std::move(files), header, context);
  }
  return std::make_unique<TextSource>(files, header);
}

} // namespace dexel::io
