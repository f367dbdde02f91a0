#ifndef dexelPayload_h
#define dexelPayload_h

#include "Images/dexelFormats.h"

#include <cstdio>

struct inflate_state;

// Voxels that lie one after another in a file, raw or deflated, as in NRRD, NIfTI and MetaImage.
namespace dexel::io
{

using File = std::unique_ptr<std::FILE, int (*)(std::FILE *)>;

File
OpenFile(const std::string & path);

/** For a library that reads only streams. The bytes must outlive it. */
File
OpenBytes(std::string & bytes);

enum class Compression
{
  None,

  /** Wrapped as gzip or as zlib. */
  Deflate,
  Bzip2
};

class PayloadSource : public VoxelSource
{
public:
  /** Reads from the file's position on. */
  PayloadSource(File file, Compression compression);
  ~PayloadSource() override;

  /** Says that the header's voxels come next, and refuses at once a file that is too short to hold them. */
  void
  Expect(const ImageHeader & header, bool bigEndian);

  /** For a header that may have been typed, where more raw bytes than it claims mean a wrong type or size. */
  void
  NoteExcess(const ImageHeader & header, const Context & context) const;

  void
  Skip(std::int64_t size);

  void
  Read(char * bytes, std::size_t size) override;

  void
  Finish() override;

private:
  class Bzip2;

  /** Fills as much as the current gzip member holds, and returns how much that is. */
  std::size_t
  Inflate(char * bytes, std::size_t size);

  void
  StartMember();

  /** False at the end of the file. */
  bool
  Refill();

  File                           m_File;
  std::int64_t                   m_Stored = 0;
  std::size_t                    m_SwapWidth = 1;
  std::unique_ptr<inflate_state> m_Inflater;
  std::vector<std::uint8_t>      m_Input;
  std::unique_ptr<Bzip2>         m_Bzip2;
};

/** A whole file, gzipped or not, whatever its name says. */
std::unique_ptr<PayloadSource>
OpenPayload(const std::string & path);

/** `finished` is told the number of bytes that the payload took. */
std::unique_ptr<VoxelSink>
CreatePayload(OutputFile & file, Packing packing, std::function<void(std::int64_t)> finished = {});

/** The file for the voxels of a detached header: its name, with another extension. */
std::pair<OutputFile *, std::string>
AddDataFile(OutputFile & header, const std::string & extension);

} // namespace dexel::io

#endif
