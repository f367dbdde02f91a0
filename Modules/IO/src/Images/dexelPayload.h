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

[[noreturn]] void
RefuseTruncated(const std::string & evidence);

class PayloadSource : public VoxelSource
{
public:
  /** Reads from the file's position on. Deflated bytes may be wrapped as gzip or as zlib. */
  PayloadSource(File file, bool deflated);
  ~PayloadSource() override;

  /** Says that the header's voxels come next, and refuses at once a file that is too short to hold them. */
  void
  Expect(const ImageHeader & header, bool bigEndian);

  void
  Skip(std::int64_t size);

  void
  Read(char * bytes, std::size_t size) override;

  void
  Finish() override;

private:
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
};

/** `finished` is told the number of bytes that the payload took. */
std::unique_ptr<VoxelSink>
CreatePayload(OutputFile & file, Packing packing, std::function<void(std::int64_t)> finished = {});

/** The file for the voxels of a detached header: its name, with another extension. */
std::pair<OutputFile *, std::string>
AddDataFile(OutputFile & header, const std::string & extension);

} // namespace dexel::io

#endif
