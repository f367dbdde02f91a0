// ISA-L deflates each block and ends it with a full flush. The checksums of the blocks are then combined, as pigz does.
// The envelopes are those of RFC 1952 for gzip and RFC 1950 for zlib.
#include "Images/dexelDeflate.h"

#include "dexelContext.h"

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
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
  block.checksum = packing == Packing::Gzip ? crc32_gzip_refl(EmptyCrc, input, plain.size())
                                            : isal_adler32(EmptyAdler, input, plain.size());

  thread_local std::vector<std::uint8_t> workspace(ISAL_DEF_LVL1_DEFAULT);
  thread_local std::vector<std::uint8_t> output(std::size_t{ 1 } << 16);
  thread_local const auto                stream = std::make_unique<isal_zstream>();
  isal_deflate_init(stream.get());
  stream->level = 1;
  stream->level_buf = workspace.data();
  stream->level_buf_size = workspace.size();
  stream->flush = FULL_FLUSH;
  stream->next_in = input;
  stream->avail_in = plain.size();
  do
  {
    stream->next_out = output.data();
    stream->avail_out = output.size();
    if (isal_deflate(stream.get()) != COMP_OK)
    {
      throw Error("compression failed; write an uncompressed .nii");
    }
    block.bytes.append(reinterpret_cast<const char *>(output.data()), output.size() - stream->avail_out);
  } while (stream->avail_in > 0 || stream->internal_state.state != ZSTATE_NEW_HDR);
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
