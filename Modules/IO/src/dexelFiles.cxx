#include "dexelFiles.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstring>

namespace dexel::io
{
namespace
{
std::atomic<const char *> suspect{ nullptr };
} // namespace

Suspect::Suspect(const std::string & path)
  : m_Outer(suspect.exchange(path.c_str()))
{}

Suspect::~Suspect()
{
  suspect = m_Outer;
}

const char *
Suspect::GetPath() noexcept
{
  return suspect;
}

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
  const auto extensions = { ".stl", ".ply", ".obj", ".vtp", ".vtk" };
  return std::any_of(extensions.begin(), extensions.end(), [&](const char * one) { return HasExtension(path, one); });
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

} // namespace dexel::io
