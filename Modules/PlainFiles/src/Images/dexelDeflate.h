// Builds one gzip or zlib stream from blocks that are deflated separately, so that threads can share the work.
#ifndef dexelDeflate_h
#define dexelDeflate_h

#include <cstdint>
#include <string>
#include <string_view>

namespace dexel::io
{

/** How a file stores its voxels. Gzip and zlib both hold deflated data, but open and close it differently. */
enum class Packing
{
  Raw,
  Gzip,
  Zlib
};

/** A part of a stream, ready to be written. */
struct Block
{
  std::string bytes;

  /** The size and the checksum of the part before it was packed. */
  std::size_t   plainSize = 0;
  std::uint32_t checksum = 0;
};

/** Packs bytes as one block. A deflated block ends on a whole byte and refers to nothing before it, so any block may
 * follow any other. Throws Error if the compressor fails. */
Block
Pack(std::string_view plain, Packing packing);

/** The bytes that go before and after the blocks of a stream. */
class Envelope
{
public:
  explicit Envelope(Packing packing);

  /** Returns the bytes that go before the first block. */
  [[nodiscard]] std::string
  GetOpening() const;

  /** Counts the next block toward the checksum and the size of the stream. */
  void
  Add(const Block & block);

  /** Returns the bytes that go after the blocks that have been added. */
  [[nodiscard]] std::string
  GetClosing() const;

private:
  Packing       m_Packing;
  std::uint32_t m_Checksum;

  /** The size before packing, modulo 2^32, as gzip stores it. */
  std::uint32_t m_Size = 0;
};

} // namespace dexel::io

#endif
