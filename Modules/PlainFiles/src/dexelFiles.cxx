// What a path names, how to read a small file, and errors that name a file.
#include "dexelFiles.h"

#include "Support/dexelText.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <fstream>

namespace dexel::io
{
namespace
{
using detail::Compose;

/** A DICOM file starts with this many bytes that mean nothing, and then the mark (DICOM PS3.10, section 7.1). */
constexpr std::size_t      DicomPreambleBytes = 128;
constexpr std::string_view DicomMark = "DICM";
} // namespace

FileError::FileError(const std::string & path, const Message & message)
  : Error(detail::Prefixed(path + ": ", message))
{}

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
  if (!HasExtension(path, ".vtk"))
  {
    return IsMeshPath(path);
  }
  // The kind of data follows a line with the version, a title of up to 256 characters, and a line with the encoding.
  constexpr std::size_t longestOpening = 400;
  return ToLower(ReadStart(path, longestOpening)).find("dataset structured_points") == std::string::npos;
}

bool
IsDicomPath(const std::string & path)
{
  return HasExtension(path, ".dcm");
}

bool
IsTiffPath(const std::string & path)
{
  return HasExtension(path, ".tif") || HasExtension(path, ".tiff");
}

bool
HoldsSegments(const std::string & path)
{
  return HasExtension(path, ".nrrd") || HasExtension(path, ".nhdr") || IsDicomPath(path);
}

bool
HasDicomMark(const std::string & path)
{
  const std::string start = ReadStart(path, DicomPreambleBytes + DicomMark.size());
  return start.find(DicomMark, DicomPreambleBytes) != std::string::npos;
}

bool
IsDicomFile(const std::string & path)
{
  const std::string start = ReadStart(path, DicomPreambleBytes + DicomMark.size());
  if (start.size() < DicomPreambleBytes + DicomMark.size())
  {
    return false;
  }
  // Without the preamble, the file starts with the tag of an attribute in group 0002 or 0008, lower byte first.
  const bool startsWithTag = (start[0] == 2 || start[0] == 8) && start[1] == 0;
  return startsWithTag || start.substr(DicomPreambleBytes) == DicomMark;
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

std::string
ReadWholeFile(const std::string & path)
{
  RequireReadable(path);
  const std::size_t size = std::filesystem::file_size(path);
  std::string       bytes = ReadStart(path, size);
  if (bytes.size() < size)
  {
    throw FileError(path, Compose("unreadable-file", "cannot read it to its end; check the disk"));
  }
  return bytes;
}

void
RequireReadable(const std::string & path)
{
  // Only a regular file is opened, since a pipe would wait for its writer.
  std::error_code error;
  const bool      isRegular = std::filesystem::is_regular_file(path, error);
  if (std::FILE * file = isRegular ? std::fopen(path.c_str(), "rb") : nullptr)
  {
    std::fclose(file);
  }
  else if (isRegular)
  {
    error.assign(errno, std::generic_category());
  }
  if (error)
  {
    throw FileError(
      path, Compose("unreadable-file", "cannot read it (", error.message(), "); check its name and permissions"));
  }
  if (!isRegular)
  {
    throw FileError(path, Compose("unreadable-file", "it is a folder, pipe or device; name a regular file"));
  }
  if (std::filesystem::file_size(path, error) == 0)
  {
    throw FileError(path, Compose("truncated-file", "the file is empty; copy or export it again"));
  }
}

} // namespace dexel::io
