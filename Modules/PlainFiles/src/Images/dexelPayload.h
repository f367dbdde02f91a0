// Reads a payload: voxels that lie one after another in a file, raw or compressed, as in NRRD, NIfTI and MetaImage.
#ifndef dexelPayload_h
#define dexelPayload_h

#include "Images/dexelFormats.h"

#include <cstdio>

namespace dexel::io
{

using File = std::unique_ptr<std::FILE, int (*)(std::FILE *)>;

/** Opens a file for reading. Throws FileError if it is missing, empty or unreadable. */
File
OpenFile(const std::string & path);

/** Moves to a byte of the file, which may lie beyond its end. */
void
Seek(const File & file, std::int64_t position);

/** Returns the byte that is read next. */
std::int64_t
Tell(const File & file);

enum class Compression
{
  None,

  /** Wrapped as gzip or as zlib. */
  Deflate,
  Bzip2
};

/** Decompresses a payload as it is read, and puts its values in this machine's byte order. Every failure is an Error.
 */
class PayloadSource : public VoxelSource
{
public:
  /** Reads from the file's position on. */
  PayloadSource(File file, Compression compression);
  ~PayloadSource() override;

  /** Says that the voxels which `header` describes come next, in the given byte order. Throws Error at once if the file
   * is too short to hold them. */
  void
  Expect(const ImageHeader & header, bool bigEndian);

  /** Gives a note if there are more raw bytes than the header claims. In a header that a person typed, that points to
   * a wrong type or size. */
  void
  NoteExcess(const ImageHeader & header, const Context & context) const;

  /** Passes over `size` bytes, counted after decompression. */
  void
  Skip(std::int64_t size);

  /** Returns how many bytes the payload has after decompression. Call it in place of any reading. Of several compressed
   * streams in a row, only the first counts. */
  std::int64_t
  CountRest();

  void
  Read(char * bytes, std::size_t size) override;

  void
  Finish() override;

private:
  class Bzip2;
  class Inflater;

  [[nodiscard]] bool
  IsCompressed() const;

  /** Fills up to `size` bytes from the current member, and returns how many that is. A gzip file may be several
   * streams in a row, which are called members. */
  std::size_t
  Inflate(char * bytes, std::size_t size);

  /** Prepares to inflate the next member. */
  void
  StartMember();

  /** Tops up the compressed input from the file. Returns false if there is none left. */
  bool
  Refill();

  File m_File;

  /** The size of the payload as it is in the file. */
  std::int64_t m_StoredBytes = 0;

  /** The width of a value if its bytes must be reversed, and otherwise 1. */
  std::size_t m_SwapWidth = 1;

  /** At most one of the two decoders is set. */
  std::unique_ptr<Inflater> m_Inflater;
  std::vector<std::uint8_t> m_Input;
  std::unique_ptr<Bzip2>    m_Bzip2;
};

/** Opens a whole file as a payload. Its first bytes say whether it is gzipped, whatever its name says. */
std::unique_ptr<PayloadSource>
OpenPayload(const std::string & path);

} // namespace dexel::io

#endif
