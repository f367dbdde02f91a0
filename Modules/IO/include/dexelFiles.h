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
    throw FileError(path, error.what());
  }
}

/** While it lives, names the file that a library is parsing: some abort on a damaged one, where they should throw. */
class Suspect
{
public:
  explicit Suspect(const std::string & path);
  ~Suspect();
  Suspect(const Suspect &) = delete;
  Suspect &
  operator=(const Suspect &) = delete;

  /** Null if there is none. Safe in a signal handler. */
  static const char *
  GetPath() noexcept;

private:
  const char * m_Outer;
};

std::string
ToLower(std::string_view text);

/** Whether the name ends in `extension`, such as ".nii.gz", in any case. */
bool
HasExtension(const std::string & path, std::string_view extension);

/** Whether the extension is that of a mesh: .stl, .ply, .obj, .vtp or .vtk. */
bool
IsMeshPath(const std::string & path);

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

} // namespace dexel::io

#endif
