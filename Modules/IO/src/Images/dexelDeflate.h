#ifndef dexelDeflate_h
#define dexelDeflate_h

#include <cstdint>
#include <string>
#include <string_view>

// One gzip or zlib stream from blocks that are deflated apart, so that threads can share the work.
namespace dexel::io
{

enum class Packing
{
  Raw,
  Gzip,
  Zlib
};

struct Block
{
  std::string   bytes;
  std::size_t   plainSize = 0;
  std::uint32_t checksum = 0;
};

/** Deflated blocks end on a byte and refer to nothing before them, so they can follow each other in any order. */
Block
Pack(std::string_view plain, Packing packing);

/** The bytes that go before and after the blocks of a stream. */
class Envelope
{
public:
  explicit Envelope(Packing packing);

  [[nodiscard]] std::string
  GetOpening() const;

  void
  Add(const Block & block);

  [[nodiscard]] std::string
  GetClosing() const;

private:
  Packing       m_Packing;
  std::uint32_t m_Checksum;
  std::uint32_t m_Size = 0; // modulo 2^32, as gzip stores it
};

} // namespace dexel::io

#endif
