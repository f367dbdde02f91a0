#include "Images/dexelPayload.h"

#include "Support/dexelTask.h"
#include "Support/dexelText.h"

#include <bzlib.h>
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

class PayloadSource::Bzip2
{
public:
  explicit Bzip2(std::FILE * file)
    : m_File(file)
  {}

  /** Fills as much as the current stream holds, and returns how much that is. Parallel packers write several. */
  std::size_t
  Read(char * bytes, std::size_t size)
  {
    int status = BZ_OK;
    if (!m_Stream)
    {
      m_Stream.reset(BZ2_bzReadOpen(&status, m_File, 0, 0, m_Unused.data(), static_cast<int>(m_Unused.size())));
    }
    const int count = status == BZ_OK ? BZ2_bzRead(&status, m_Stream.get(), bytes, static_cast<int>(size)) : 0;
    if (status == BZ_STREAM_END)
    {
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
    if (status != BZ_OK)
    {
      status == BZ_UNEXPECTED_EOF ? RefuseTruncated("its compressed data stops short")
                                  : RefuseDamaged("its bzip2 data is invalid");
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
  const bool gzipped = ReadStart(path, 2) == "\x1F\x8B";
  return std::make_unique<PayloadSource>(OpenFile(path), gzipped ? Compression::Deflate : Compression::None);
}

PayloadSource::PayloadSource(File file, Compression compression)
  : m_File(std::move(file))
{
  struct stat status = {};
  fstat(fileno(m_File.get()), &status);
  m_Stored = std::max<std::int64_t>(status.st_size - ftello(m_File.get()), 0);
  if (compression == Compression::Bzip2)
  {
    m_Bzip2 = std::make_unique<Bzip2>(m_File.get());
  }
  if (compression == Compression::Deflate)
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
  const std::int64_t bestRatio = m_Bzip2 ? 2000000 : m_Inflater ? 1032 : 1;
  const std::int64_t needed = CountBytes(header);
  if (needed / bestRatio > m_Stored)
  {
    RefuseTruncated(Text(
      "its header claims ", needed, " bytes of voxels, and it holds ", m_Stored, bestRatio > 1 ? " compressed" : ""));
  }
  m_SwapWidth = bigEndian == NativeIsBigEndian ? 1 : SizeOf(header.type);
}

void
PayloadSource::NoteExcess(const ImageHeader & header, const Context & context) const
{
  // A line end may follow the voxels.
  if (const std::int64_t needed = CountBytes(header); !m_Inflater && !m_Bzip2 && m_Stored > needed + 2)
  {
    detail::Note(
      context,
      "odd-header",
      Text("its header claims ", needed, " bytes of voxels, and there are ", m_Stored, "; check its size and type"));
  }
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
  const bool compressed = m_Inflater || m_Bzip2;
  if (!compressed && std::fread(bytes, 1, size, m_File.get()) != size)
  {
    RefuseTruncated("it ends before its last voxel");
  }
  for (std::size_t done = 0; compressed && done < size;)
  {
    if (m_Inflater && m_Inflater->block_state == ISAL_BLOCK_FINISH)
    {
      StartMember();
    }
    const std::size_t part = std::min(size - done, std::size_t{ 1 } << 30);
    done += m_Bzip2 ? m_Bzip2->Read(bytes + done, part) : Inflate(bytes + done, part);
  }
  SwapBytes(bytes, size, m_SwapWidth);
}

void
PayloadSource::Finish()
{
  std::array<char, 4096> dropped;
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
