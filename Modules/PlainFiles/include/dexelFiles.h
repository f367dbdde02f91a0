// What a path names, how to read a small file, and errors that name a file.
#ifndef dexelFiles_h
#define dexelFiles_h

#include "dexelRefusals.h"
#include "dexelWords.h"

#include <string>
#include <string_view>

namespace dexel::io
{

/** An Error whose message already starts with the name of a file. */
class FileError : public Error
{
public:
  /** Makes an error with the code "bad-file". */
  FileError(const std::string & path, const std::string & message)
    : Error(path + ": " + message)
  {}

  /** Makes an error that keeps the code and the options of `message`. */
  FileError(const std::string & path, const Message & message);

protected:
  [[nodiscard]] const char *
  GetGeneralCode() const override
  {
    return "bad-file";
  }
};

/** Calls `work` and returns its result. An Error from it that names no file yet becomes a FileError that names `path`,
 * with the same code. */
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

/** Returns whether the path ends in `extension`, in upper or lower case. Give the extension in lower case and with its
 * dot, as in ".nii.gz". */
bool
HasExtension(const std::string & path, std::string_view extension);

/** Returns whether the extension is that of a mesh format. */
bool
IsMeshPath(const std::string & path);

/** Returns whether an existing file is a mesh. Unlike IsMeshPath, it looks into a .vtk, which may hold an image. */
bool
IsMeshFile(const std::string & path);

/** Returns whether the extension is .dcm. */
bool
IsDicomPath(const std::string & path);

/** Returns whether the extension is .tif or .tiff. */
bool
IsTiffPath(const std::string & path);

/** Returns whether the extension is that of a format which can keep named segments in several layers. */
bool
HoldsSegments(const std::string & path);

/** Returns whether the file has the mark "DICM" after the 128 bytes of DICOM's preamble. */
bool
HasDicomMark(const std::string & path);

/** Returns whether the file starts as DICOM does, with the preamble or, as old files do, without it. */
bool
IsDicomFile(const std::string & path);

/** Returns up to `size` bytes from the start of a file, or none if it cannot be read. */
std::string
ReadStart(const std::string & path, std::size_t size);

/** Returns all the bytes of a file. Throws FileError if it is missing, empty or unreadable. */
std::string
ReadWholeFile(const std::string & path);

/** Throws FileError unless `path` is a regular file that can be read and is not empty. */
void
RequireReadable(const std::string & path);

} // namespace dexel::io

#endif
