// Reads a payload. ISA-L inflates gzip and zlib, since it is several times as fast as zlib, and libbz2 does bzip2.
#include "Images/dexelPayload.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"

#include <bzlib.h>
#include <isa-l/igzip_lib.h>
#include <sys/stat.h>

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

File
OpenBytes(std::string & bytes)
{
  File file(fmemopen(bytes.data(), bytes.size(), "rb"), std::fclose);
  if (!file)
  {
    throw std::bad_alloc();
  }
  return file;
}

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

std::unique_ptr<PayloadSource>
OpenPayload(const std::string & path)
{
  const bool gzipped = ReadStart(path, GzipMark.size()) == GzipMark;
  return std::make_unique<PayloadSource>(OpenFile(path), gzipped ? Compression::Deflate : Compression::None);
}

PayloadSource::PayloadSource(File file, Compression compression)
  : m_File(std::move(file))
{
  struct stat status = {};
  fstat(fileno(m_File.get()), &status);
  m_StoredBytes = std::max<std::int64_t>(status.st_size - ftello(m_File.get()), 0);
  if (compression == Compression::Bzip2)
  {
    m_Bzip2 = std::make_unique<Bzip2>(m_File.get());
  }
  if (compression == Compression::Deflate)
  {
    m_Input.resize(InputBytes);
    m_Inflater = std::make_unique<inflate_state>();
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

void
PayloadSource::Read(char * bytes, std::size_t size)
{
  if (IsCompressed())
  {
    for (std::size_t done = 0; done < size;)
    {
      if (m_Inflater && m_Inflater->block_state == ISAL_BLOCK_FINISH)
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
  while (m_Inflater && m_Inflater->block_state != ISAL_BLOCK_FINISH)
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
  inflate_state & state = *m_Inflater;
  state.next_out = reinterpret_cast<std::uint8_t *>(bytes);
  state.avail_out = size;
  while (state.avail_out > 0 && state.block_state != ISAL_BLOCK_FINISH)
  {
    const bool hasInput = state.avail_in > 0 || Refill();
    const auto roomBefore = state.avail_out;
    if (isal_inflate(&state) != ISAL_DECOMP_OK)
    {
      RefuseMalformed("its compressed data is damaged; copy or export the file again");
    }
    if (!hasInput && state.avail_out == roomBefore && state.block_state != ISAL_BLOCK_FINISH)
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
  inflate_state & state = *m_Inflater;
  if (state.avail_in < m_Input.size() / 8 && !Refill())
  {
    RefuseTruncated("it ends before its last voxel");
  }
  // Resetting the decoder would forget the input that it has not used yet.
  std::uint8_t * next = state.next_in;
  const auto     available = state.avail_in;
  isal_inflate_init(&state);
  state.next_in = next;
  state.avail_in = available;
  state.crc_flag = static_cast<char>(*next) == GzipMark[0] ? ISAL_GZIP : ISAL_ZLIB;
}

bool
PayloadSource::Refill()
{
  inflate_state & state = *m_Inflater;
  std::copy_n(state.next_in, state.avail_in, m_Input.data());
  state.next_in = m_Input.data();
  state.avail_in += std::fread(m_Input.data() + state.avail_in, 1, m_Input.size() - state.avail_in, m_File.get());
  return state.avail_in > 0;
}

} // namespace dexel::io
