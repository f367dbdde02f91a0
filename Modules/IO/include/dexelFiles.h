#ifndef dexelFiles_h
#define dexelFiles_h

#include "dexelContext.h"

#include <string>
#include <string_view>

namespace dexel::io
{

/** An Error whose message already starts with a file's name. */
class FileError : public Error
{
public:
  FileError(const std::string & path, const std::string & message)
    : Error(path + ": " + message)
  {}

  /** Keeps the code and the options of a message. */
  FileError(const std::string & path, const Message & message);

protected:
  [[nodiscard]] const char *
  GetGeneralCode() const override
  {
    return "bad-file";
  }
};

/** Calls `work`, and puts `path` before the message of any Error from it that names no file yet. */
template <typename TWork>
auto
Naming(const std::string & path, const TWork & work)
{
  try
  {
    return work();
  }
  catch (const FileError &)
  {
    throw;
  }
  catch (const Error & error)
  {
    throw FileError(path, error.ToMessage());
  }
}

std::string
ToLower(std::string_view text);

/** Whether the name ends in `extension`, such as ".nii.gz", in any case. */
bool
HasExtension(const std::string & path, std::string_view extension);

/** Whether the extension is that of a mesh. */
bool
IsMeshPath(const std::string & path);

/** The same for a file that is to be read, of which a .vtk may hold an image instead. */
bool
IsMeshFile(const std::string & path);

/** Whether the extension is .dcm. */
bool
IsDicomPath(const std::string & path);

/** Whether the format keeps segments and layers. */
bool
HoldsSegments(const std::string & path);

/** Whether the file starts as DICOM does, with the preamble or without. */
bool
IsDicomFile(const std::string & path);

/** Up to `size` bytes from the start of a file; none if it cannot be read. */
std::string
ReadStart(const std::string & path, std::size_t size);

bool
IsTiffPath(const std::string & path);

/** Without that of UTF-8. */
std::string_view
WithoutByteOrderMark(std::string_view text);

/** Throws Error if a text file starts as one in UTF-16 does, which no format here allows. */
void
RefuseUtf16(std::string_view start);

/** Throws FileError unless `path` is a regular file that can be read and is not empty. */
void
RequireReadable(const std::string & path);

/** Only for a file that is known to end early. `evidence` is what shows it. */
[[noreturn]] void
RefuseTruncated(const std::string & evidence);

/** Only for a file that is known to break its format's rules. */
[[noreturn]] void
RefuseDamaged(const std::string & evidence);

} // namespace dexel::io

#endif
