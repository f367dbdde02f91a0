// Reads a payload. ISA-L inflates gzip and zlib, since it is several times as fast as zlib, which serves in a build
// that lacks it. libbz2 does bzip2, and a build without that refuses such a file.
#include "Images/dexelPayload.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"

#if DEXEL_HAS_BZIP2
#  include <bzlib.h>
#endif
#if DEXEL_HAS_ISAL
#  include <isa-l/igzip_lib.h>
#else
#  include <zlib.h>
#endif

#include <cstring>

namespace dexel::io
{
namespace
{
using detail::Text;

/** The most bytes that one byte of each compression can stand for. Deflate's is exact, and bzip2's is a safe bound. */
constexpr std::int64_t BestDeflateRatio = 1032;
constexpr std::int64_t BestBzip2Ratio = 2'000'000;

/** How much compressed input is held at a time. */
constexpr std::size_t InputBytes = std::size_t{ 1 } << 16;

/** The decoders count bytes in 32 bits, so a larger request is split. */
constexpr std::size_t LargestRequest = std::size_t{ 1 } << 30;

constexpr std::string_view GzipMark = "\x1F\x8B";

/** Room for bytes that are decoded only to be dropped. */
using Scrap = std::array<char, 4096>;

#ifdef _WIN32
const auto SeekLong = _fseeki64;
const auto TellLong = _ftelli64;
#else
const auto SeekLong = fseeko;
const auto TellLong = ftello;
#endif
} // namespace

File
OpenFile(const std::string & path)
{
  RequireReadable(path);
  File file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file)
  {
    const std::string cause = std::strerror(errno);
    throw FileError(path, detail::Compose("unreadable-file", "cannot open it (", cause, "); check its permissions"));
  }
  return file;
}

void
Seek(const File & file, std::int64_t position)
{
  if (SeekLong(file.get(), position, SEEK_SET) != 0)
  {
    RefuseTruncated("it ends before its first voxel");
  }
}

std::int64_t
Tell(const File & file)
{
  return TellLong(file.get());
}

// Both libraries call the input and the room for output next_in, avail_in, next_out and avail_out.
#if DEXEL_HAS_ISAL
class PayloadSource::Inflater : public inflate_state
{
public:
  Inflater()
    : inflate_state()
  {}

  /** Prepares for a stream that starts at the next byte of input. */
  void
  Start()
  {
    // Resetting the decoder would forget the input that it has not used yet.
    std::uint8_t * next = next_in;
    const auto     available = avail_in;
    isal_inflate_init(this);
    next_in = next;
    avail_in = available;
    crc_flag = static_cast<char>(*next) == GzipMark[0] ? ISAL_GZIP : ISAL_ZLIB;
  }

  /** Goes as far as the input and the room allow. Returns false if the stream is damaged. */
  bool
  Advance()
  {
    return isal_inflate(this) == ISAL_DECOMP_OK;
  }

  [[nodiscard]] bool
  IsAtEnd() const
  {
    return block_state == ISAL_BLOCK_FINISH;
  }
};
#else
class PayloadSource::Inflater : public z_stream
{
public:
  Inflater()
    : z_stream()
  {
    // Added to the size of the window, this lets the first bytes choose between gzip and zlib.
    constexpr int eitherEnvelope = 32;
    if (inflateInit2(this, MAX_WBITS + eitherEnvelope) != Z_OK)
    {
      throw std::bad_alloc();
    }
  }

  ~Inflater()
  {
    inflateEnd(this);
  }
  Inflater(const Inflater &) = delete;
  Inflater &
  operator=(const Inflater &) = delete;

  void
  Start()
  {
    m_Status = inflateReset(this);
  }

  bool
  Advance()
  {
    m_Status = inflate(this, Z_NO_FLUSH);
    return m_Status == Z_OK || m_Status == Z_STREAM_END || m_Status == Z_BUF_ERROR;
  }

  [[nodiscard]] bool
  IsAtEnd() const
  {
    return m_Status == Z_STREAM_END;
  }

private:
  int m_Status = Z_OK;
};
#endif

#if DEXEL_HAS_BZIP2
/** Decodes bzip2. A file may hold several streams in a row, as parallel packers write them. */
class PayloadSource::Bzip2
{
public:
  explicit Bzip2(std::FILE * file)
    : m_File(file)
  {}

  /** Fills up to `size` bytes from the current stream, or else from the next, and returns how many that is. */
  std::size_t
  Read(char * bytes, std::size_t size)
  {
    int status = BZ_OK;
    if (!m_Stream)
    {
      m_Stream.reset(BZ2_bzReadOpen(&status, m_File, 0, 0, m_Unused.data(), static_cast<int>(m_Unused.size())));
    }
    int count = 0;
    if (status == BZ_OK)
    {
      count = BZ2_bzRead(&status, m_Stream.get(), bytes, static_cast<int>(size));
    }
    if (status == BZ_STREAM_END)
    {
      // The library has read ahead, and those bytes start the next stream.
      void * unused = nullptr;
      int    length = 0;
      BZ2_bzReadGetUnused(&status, m_Stream.get(), &unused, &length);
      m_Unused.assign(static_cast<char *>(unused), length);
      m_Stream.reset();
    }
    if (status == BZ_MEM_ERROR)
    {
      throw std::bad_alloc();
    }
    if (status == BZ_UNEXPECTED_EOF)
    {
      RefuseTruncated("its compressed data stops short");
    }
    if (status != BZ_OK)
    {
      RefuseDamaged("its bzip2 data is invalid");
    }
    return count;
  }

  [[nodiscard]] bool
  IsInStream() const
  {
    return m_Stream != nullptr;
  }

private:
  static void
  Close(BZFILE * stream)
  {
    int ignored = 0;
    BZ2_bzReadClose(&ignored, stream);
  }

  std::FILE *                                 m_File;
  std::unique_ptr<BZFILE, void (*)(BZFILE *)> m_Stream{ nullptr, Close };
  std::string                                 m_Unused;
};
#else
class PayloadSource::Bzip2
{
public:
  explicit Bzip2(std::FILE *)
  {
    throw Error(detail::Compose("format-not-built",
                                "bzip2 needs libbz2, and this build was made without it; use the full build of dexel"));
  }

  static std::size_t
  Read(char *, std::size_t)
  {
    return 0;
  }

  static bool
  IsInStream()
  {
    return false;
  }
};
#endif

std::unique_ptr<PayloadSource>
OpenPayload(const std::string & path)
{
  const bool gzipped = ReadStart(path, GzipMark.size()) == GzipMark;
  return std::make_unique<PayloadSource>(OpenFile(path), gzipped ? Compression::Deflate : Compression::None);
}

PayloadSource::PayloadSource(File file, Compression compression)
  : m_File(std::move(file))
{
  const std::int64_t start = Tell(m_File);
  SeekLong(m_File.get(), 0, SEEK_END);
  m_StoredBytes = std::max<std::int64_t>(Tell(m_File) - start, 0);
  Seek(m_File, start);
  if (compression == Compression::Bzip2)
  {
    m_Bzip2 = std::make_unique<Bzip2>(m_File.get());
  }
  if (compression == Compression::Deflate)
  {
    m_Input.resize(InputBytes);
    m_Inflater = std::make_unique<Inflater>();
    StartMember();
  }
}

PayloadSource::~PayloadSource() = default;

bool
PayloadSource::IsCompressed() const
{
  return m_Inflater || m_Bzip2;
}

void
PayloadSource::Expect(const ImageHeader & header, bool bigEndian)
{
  const std::int64_t needed = CountBytes(header);
  std::int64_t       leastStored = needed;
  if (IsCompressed())
  {
    leastStored /= m_Bzip2 ? BestBzip2Ratio : BestDeflateRatio;
  }
  if (m_StoredBytes < leastStored)
  {
    RefuseTruncated(Text("its header claims ",
                         needed,
                         " bytes of voxels, and it holds ",
                         m_StoredBytes,
                         IsCompressed() ? " compressed" : ""));
  }
  m_SwapWidth = bigEndian == NativeIsBigEndian ? 1 : SizeOf(header.type);
}

void
PayloadSource::NoteExcess(const ImageHeader & header, const Context & context) const
{
  // A line end may follow the voxels.
  constexpr std::int64_t longestLineEnd = 2;
  const std::int64_t     needed = CountBytes(header);
  if (!IsCompressed() && m_StoredBytes > needed + longestLineEnd)
  {
    detail::Note(
      context,
      "odd-header",
      Text(
        "its header claims ", needed, " bytes of voxels, and there are ", m_StoredBytes, "; check its size and type"));
  }
}

void
PayloadSource::Skip(std::int64_t size)
{
  Scrap dropped;
  for (; size > 0; size -= dropped.size())
  {
    Read(dropped.data(), std::min<std::size_t>(size, dropped.size()));
  }
}

std::int64_t
PayloadSource::CountRest()
{
  if (!IsCompressed())
  {
    return m_StoredBytes;
  }
  Scrap       dropped;
  std::size_t count = 0;
  do
  {
    count += m_Bzip2 ? m_Bzip2->Read(dropped.data(), dropped.size()) : Inflate(dropped.data(), dropped.size());
  } while (m_Bzip2 ? m_Bzip2->IsInStream() : !m_Inflater->IsAtEnd());
  return static_cast<std::int64_t>(count);
}

void
PayloadSource::Read(char * bytes, std::size_t size)
{
  if (IsCompressed())
  {
    for (std::size_t done = 0; done < size;)
    {
      if (m_Inflater && m_Inflater->IsAtEnd())
      {
        StartMember();
      }
      const std::size_t part = std::min(size - done, LargestRequest);
      done += m_Bzip2 ? m_Bzip2->Read(bytes + done, part) : Inflate(bytes + done, part);
    }
  }
  else if (std::fread(bytes, 1, size, m_File.get()) != size)
  {
    RefuseTruncated("it ends before its last voxel");
  }
  SwapBytes(bytes, size, m_SwapWidth);
}

void
PayloadSource::Finish()
{
  // A decoder checks its checksum only when it reaches the end of its stream.
  Scrap dropped;
  while (m_Inflater && !m_Inflater->IsAtEnd())
  {
    Inflate(dropped.data(), dropped.size());
  }
  while (m_Bzip2 && m_Bzip2->IsInStream())
  {
    m_Bzip2->Read(dropped.data(), dropped.size());
  }
}

std::size_t
PayloadSource::Inflate(char * bytes, std::size_t size)
{
  Inflater & state = *m_Inflater;
  state.next_out = reinterpret_cast<std::uint8_t *>(bytes);
  state.avail_out = size;
  while (state.avail_out > 0 && !state.IsAtEnd())
  {
    const bool hasInput = state.avail_in > 0 || Refill();
    const auto roomBefore = state.avail_out;
    if (!state.Advance())
    {
      RefuseMalformed("its compressed data is damaged; copy or export the file again");
    }
    if (!hasInput && state.avail_out == roomBefore && !state.IsAtEnd())
    {
      RefuseTruncated("its compressed data stops short");
    }
  }
  return size - state.avail_out;
}

void
PayloadSource::StartMember()
{
  // ISA-L needs the whole of a gzip header at once, so the input is topped up when it runs low.
  Inflater & state = *m_Inflater;
  if (state.avail_in < m_Input.size() / 8 && !Refill())
  {
    RefuseTruncated("it ends before its last voxel");
  }
  state.Start();
}

bool
PayloadSource::Refill()
{
  Inflater & state = *m_Inflater;
  std::copy_n(state.next_in, state.avail_in, m_Input.data());
  state.next_in = m_Input.data();
  state.avail_in += std::fread(m_Input.data() + state.avail_in, 1, m_Input.size() - state.avail_in, m_File.get());
  return state.avail_in > 0;
}

} // namespace dexel::io
