// What a path names, and the refusals that all formats share.
#include "dexelFiles.h"

#include "Support/dexelText.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace dexel::io
{

FileError::FileError(const std::string & path, const Message & message)
  : Error(detail::Prefixed(path + ": ", message))
{}

std::string
ToLower(std::string_view text)
{
  std::string lower(text);
  std::transform(lower.begin(), lower.end(), lower.begin(), [](char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  });
  return lower;
}

bool
HasExtension(const std::string & path, std::string_view extension)
{
  return path.size() >= extension.size() && ToLower(path.substr(path.size() - extension.size())) == extension;
}

bool
IsMeshPath(const std::string & path)
{
  const auto extensions = { ".stl", ".ply", ".obj", ".off", ".3mf", ".vtp", ".vtk" };
  return std::any_of(extensions.begin(), extensions.end(), [&](const char * one) { return HasExtension(path, one); });
}

bool
IsMeshFile(const std::string & path)
{
  const std::string start = HasExtension(path, ".vtk") ? ToLower(ReadStart(path, 400)) : "";
  return IsMeshPath(path) && start.find("dataset structured_points") == std::string::npos;
}

bool
IsDicomPath(const std::string & path)
{
  return HasExtension(path, ".dcm");
}

bool
HoldsSegments(const std::string & path)
{
  return HasExtension(path, ".nrrd") || HasExtension(path, ".nhdr") || IsDicomPath(path);
}

bool
IsDicomFile(const std::string & path)
{
  const std::string start = ReadStart(path, 132);
  return start.size() == 132 && (start.substr(128) == "DICM" || ((start[0] == 2 || start[0] == 8) && start[1] == 0));
}

std::string
ReadStart(const std::string & path, std::size_t size)
{
  std::error_code missing;
  if (!std::filesystem::is_regular_file(path, missing))
  {
    return {};
  }
  std::string   bytes(size, '\0');
  std::ifstream stream(path, std::ios::binary);
  bytes.resize(stream.read(bytes.data(), static_cast<std::streamsize>(size)).gcount());
  return bytes;
}

bool
IsTiffPath(const std::string & path)
{
  return HasExtension(path, ".tif") || HasExtension(path, ".tiff");
}

std::string_view
WithoutByteOrderMark(std::string_view text)
{
  return text.substr(text.substr(0, 3) == "\xEF\xBB\xBF" ? 3 : 0);
}

void
RefuseUtf16(std::string_view start)
{
  if (start.substr(0, 2) == "\xFF\xFE" || start.substr(0, 2) == "\xFE\xFF")
  {
    throw Error("it was saved as UTF-16; save it as UTF-8 or ASCII");
  }
}

void
RequireReadable(const std::string & path)
{
  struct stat status = {};
  if (stat(path.c_str(), &status) != 0 || access(path.c_str(), R_OK) != 0)
  {
    throw FileError(path, std::string("cannot read it (") + std::strerror(errno) + "); check its name and permissions");
  }
  if (!S_ISREG(status.st_mode))
  {
    throw FileError(path, "it is a folder, pipe or device; name a regular file");
  }
  if (status.st_size == 0)
  {
    throw FileError(path, "the file is empty; copy or export it again");
  }
}

void
RefuseTruncated(const std::string & evidence)
{
  throw Error("the file is truncated (" + evidence + "); copy or export it again");
}

void
RefuseDamaged(const std::string & evidence)
{
  throw Error("the file is truncated or damaged (" + evidence + "); copy or export it again");
}

} // namespace dexel::io
