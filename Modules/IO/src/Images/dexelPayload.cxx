#include "Images/dexelPayload.h"

#include "Support/dexelText.h"

#include <isa-l/igzip_lib.h>
#include <sys/stat.h>

#include <cstring>
#include <filesystem>

namespace dexel::io
{
namespace
{
using detail::Text;

class PayloadSink : public VoxelSink
{
public:
  PayloadSink(OutputFile & file, Packing packing, std::function<void(std::int64_t)> finished)
    : m_File(file)
    , m_Packing(packing)
    , m_Envelope(packing)
    , m_Finished(std::move(finished))
  {
    Write(m_Envelope.GetOpening());
  }

  [[nodiscard]] Packing
  GetPacking() const override
  {
    return m_Packing;
  }

  void
  Append(const Block & block) override
  {
    m_Envelope.Add(block);
    Write(block.bytes);
  }

  void
  Finish() override
  {
    Write(m_Envelope.GetClosing());
    if (m_Finished)
    {
      m_Finished(m_Written);
    }
  }

private:
  void
  Write(std::string_view bytes)
  {
    m_File.Write(bytes);
    m_Written += static_cast<std::int64_t>(bytes.size());
  }

  OutputFile &                      m_File;
  Packing                           m_Packing;
  Envelope                          m_Envelope;
  std::function<void(std::int64_t)> m_Finished;
  std::int64_t                      m_Written = 0;
};
} // namespace

File
OpenFile(const std::string & path)
{
  RequireReadable(path);
  File file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file)
  {
    throw FileError(path, Text("cannot open it (", std::strerror(errno), "); check its permissions"));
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

void
RefuseTruncated(const std::string & evidence)
{
  throw Error("the file is truncated (" + evidence + "); copy or export it again");
}

PayloadSource::PayloadSource(File file, bool deflated)
  : m_File(std::move(file))
{
  struct stat status = {};
  fstat(fileno(m_File.get()), &status);
  m_Stored = std::max<std::int64_t>(status.st_size - ftello(m_File.get()), 0);
  if (deflated)
  {
    m_Input.resize(std::size_t{ 1 } << 16);
    m_Inflater = std::make_unique<inflate_state>();
    StartMember();
  }
}

PayloadSource::~PayloadSource() = default;

void
PayloadSource::Expect(const ImageHeader & header, bool bigEndian)
{
  constexpr std::int64_t bestDeflateRatio = 1032;
  const std::int64_t     needed = CountBytes(header);
  if (needed / (m_Inflater ? bestDeflateRatio : 1) > m_Stored)
  {
    RefuseTruncated(
      Text("its header claims ", needed, " bytes of voxels, and it holds ", m_Stored, m_Inflater ? " compressed" : ""));
  }
  m_SwapWidth = bigEndian == NativeIsBigEndian ? 1 : SizeOf(header.type);
}

void
PayloadSource::Skip(std::int64_t size)
{
  std::array<char, 4096> dropped;
  for (; size > 0; size -= dropped.size())
  {
    Read(dropped.data(), std::min<std::size_t>(size, dropped.size()));
  }
}

void
PayloadSource::Read(char * bytes, std::size_t size)
{
  if (!m_Inflater && std::fread(bytes, 1, size, m_File.get()) != size)
  {
    RefuseTruncated("it ends before its last voxel");
  }
  for (std::size_t done = 0; m_Inflater && done < size;)
  {
    if (m_Inflater->block_state == ISAL_BLOCK_FINISH)
    {
      StartMember();
    }
    constexpr std::size_t mostAtOnce = std::size_t{ 1 } << 30;
    done += Inflate(bytes + done, std::min(size - done, mostAtOnce));
  }
  for (std::size_t at = 0; m_SwapWidth > 1 && at < size; at += m_SwapWidth)
  {
    std::reverse(bytes + at, bytes + at + m_SwapWidth);
  }
}

void
PayloadSource::Finish()
{
  std::array<char, 4096> dropped;
  while (m_Inflater && m_Inflater->block_state != ISAL_BLOCK_FINISH)
  {
    Inflate(dropped.data(), dropped.size());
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
    const bool fed = state.avail_in > 0 || Refill();
    const auto room = state.avail_out;
    if (isal_inflate(&state) != ISAL_DECOMP_OK)
    {
      throw Error("its compressed data is damaged; copy or export the file again");
    }
    if (!fed && state.avail_out == room && state.block_state != ISAL_BLOCK_FINISH)
    {
      RefuseTruncated("its compressed data stops short");
    }
  }
  return size - state.avail_out;
}

void
PayloadSource::StartMember()
{
  // ISA-L needs the whole of a gzip header at once.
  inflate_state & state = *m_Inflater;
  if (state.avail_in < m_Input.size() / 8 && !Refill())
  {
    RefuseTruncated("it ends before its last voxel");
  }
  std::uint8_t * next = state.next_in;
  const auto     available = state.avail_in;
  isal_inflate_init(&state);
  state.next_in = next;
  state.avail_in = available;
  state.crc_flag = *next == 0x1F ? ISAL_GZIP : ISAL_ZLIB;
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

std::unique_ptr<VoxelSink>
CreatePayload(OutputFile & file, Packing packing, std::function<void(std::int64_t)> finished)
{
  return std::make_unique<PayloadSink>(file, packing, std::move(finished));
}

std::pair<OutputFile *, std::string>
AddDataFile(OutputFile & header, const std::string & extension)
{
  const auto path = std::filesystem::path(header.GetPath()).replace_extension(extension);
  return { &header.AddCompanion(path), path.filename() };
}

} // namespace dexel::io
