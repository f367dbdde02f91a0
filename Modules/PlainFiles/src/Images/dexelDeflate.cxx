// ISA-L deflates each block and ends it with a full flush. The checksums of the blocks are then combined, as pigz does.
// zlib does the same, more slowly, in a build that lacks ISA-L.
// The envelopes are those of RFC 1952 for gzip and RFC 1950 for zlib.
#include "Images/dexelDeflate.h"

#include "dexelContext.h"

#if DEXEL_HAS_ISAL
#  include <isa-l/crc.h>
#  include <isa-l/igzip_lib.h>
#endif
#include <zlib.h>

#include <memory>
#include <vector>

namespace dexel::io
{
namespace
{
/** The checksums of no bytes: gzip uses CRC-32, and zlib uses Adler-32. */
constexpr std::uint32_t EmptyCrc = 0;
constexpr std::uint32_t EmptyAdler = 1;

/** Appends the four bytes of a number. */
void
AppendWord(std::string & bytes, std::uint32_t word, bool bigEndian)
{
  for (int i = 0; i < 4; ++i)
  {
    bytes += static_cast<char>(word >> (8 * (bigEndian ? 3 - i : i)));
  }
}

[[noreturn]] void
RefuseCompression()
{
  throw Error("compression failed; write an uncompressed .nii");
}

/** Gives a block the checksum and the deflated form of its `plainSize` bytes at `input`. */
#if DEXEL_HAS_ISAL
void
Deflate(std::uint8_t * input, Packing packing, Block & block)
{
  block.checksum = packing == Packing::Gzip ? crc32_gzip_refl(EmptyCrc, input, block.plainSize)
                                            : isal_adler32(EmptyAdler, input, block.plainSize);

  thread_local std::vector<std::uint8_t> workspace(ISAL_DEF_LVL1_DEFAULT);
  thread_local std::vector<std::uint8_t> output(std::size_t{ 1 } << 16);
  thread_local const auto                stream = std::make_unique<isal_zstream>();
  isal_deflate_init(stream.get());
  stream->level = 1;
  stream->level_buf = workspace.data();
  stream->level_buf_size = workspace.size();
  stream->flush = FULL_FLUSH;
  stream->next_in = input;
  stream->avail_in = block.plainSize;
  do
  {
    stream->next_out = output.data();
    stream->avail_out = output.size();
    if (isal_deflate(stream.get()) != COMP_OK)
    {
      RefuseCompression();
    }
    block.bytes.append(reinterpret_cast<const char *>(output.data()), output.size() - stream->avail_out);
  } while (stream->avail_in > 0 || stream->internal_state.state != ZSTATE_NEW_HDR);
}
#else
void
Deflate(std::uint8_t * input, Packing packing, Block & block)
{
  const auto size = static_cast<uInt>(block.plainSize);
  block.checksum = packing == Packing::Gzip ? crc32(EmptyCrc, input, size) : adler32(EmptyAdler, input, size);

  // A negative size of the window leaves out the envelope.
  constexpr int memoryLevel = 8;
  z_stream      stream{};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, memoryLevel, Z_DEFAULT_STRATEGY) != Z_OK)
  {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream *)> ending(&stream, deflateEnd);

  constexpr std::size_t     roomForFlush = 64;
  std::vector<std::uint8_t> output(deflateBound(&stream, size) + roomForFlush);
  stream.next_in = input;
  stream.avail_in = size;
  stream.next_out = output.data();
  stream.avail_out = static_cast<uInt>(output.size());
  if (deflate(&stream, Z_FULL_FLUSH) != Z_OK || stream.avail_out == 0)
  {
    RefuseCompression();
  }
  block.bytes.assign(reinterpret_cast<const char *>(output.data()), stream.total_out);
}
#endif
} // namespace

Block
Pack(std::string_view plain, Packing packing)
{
  Block block;
  block.plainSize = plain.size();
  if (packing == Packing::Raw)
  {
    block.bytes = plain;
    return block;
  }
  auto * input = reinterpret_cast<std::uint8_t *>(const_cast<char *>(plain.data()));
  Deflate(input, packing, block);
  return block;
}

Envelope::Envelope(Packing packing)
  : m_Packing(packing)
  , m_Checksum(packing == Packing::Zlib ? EmptyAdler : EmptyCrc)
{}

std::string
Envelope::GetOpening() const
{
  using namespace std::string_literals;
  switch (m_Packing)
  {
    case Packing::Gzip:
      // The mark, the method, no flags, no time, and an unknown operating system.
      return "\x1F\x8B\x08\0\0\0\0\0\0\xFF"s;
    case Packing::Zlib:
      // Deflate with a window of 32 KB, at the fastest level.
      return "\x78\x01"s;
    default:
      return {};
  }
}

void
Envelope::Add(const Block & block)
{
  const auto combine = m_Packing == Packing::Gzip ? crc32_combine : adler32_combine;
  m_Checksum = combine(m_Checksum, block.checksum, static_cast<z_off_t>(block.plainSize));
  m_Size += static_cast<std::uint32_t>(block.plainSize);
}

std::string
Envelope::GetClosing() const
{
  if (m_Packing == Packing::Raw)
  {
    return {};
  }
  // Deflate needs a block that is marked as the last. This is an empty one.
  std::string bytes("\x03\0", 2);
  AppendWord(bytes, m_Checksum, m_Packing == Packing::Zlib);
  if (m_Packing == Packing::Gzip)
  {
    AppendWord(bytes, m_Size, false);
  }
  return bytes;
}

} // namespace dexel::io
