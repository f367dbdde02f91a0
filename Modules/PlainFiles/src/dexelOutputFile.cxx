// An output is written to a hidden file in the folder of its target, and renamed once it is complete. Renaming is
// atomic, so the target is never seen half written.
#include "dexelOutputFile.h"

#include "Support/dexelText.h"

#include <fcntl.h>
#include <sys/stat.h>
#ifdef _WIN32
#  include <io.h>
#  include <process.h>
#else
#  include <unistd.h>
#endif

#include <array>
#include <atomic>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

namespace dexel::io
{
namespace
{
using detail::Compose;
using detail::Text;

// The few calls in which the systems differ. Each fails as those of POSIX do, with a negative result and errno.
#ifdef _WIN32
int
CreateNew(const std::string & path)
{
  return _open(path.c_str(), _O_WRONLY | _O_CREAT | _O_EXCL | _O_NOINHERIT | _O_BINARY, _S_IREAD | _S_IWRITE);
}

std::int64_t
WriteAt(int descriptor, std::string_view bytes, std::int64_t offset)
{
  constexpr std::size_t most = std::size_t{ 1 } << 30;
  const auto            size = static_cast<unsigned int>(bytes.size() < most ? bytes.size() : most);
  return _lseeki64(descriptor, offset, SEEK_SET) < 0 ? -1 : _write(descriptor, bytes.data(), size);
}

const auto    FlushToDisk = _commit;
constexpr int MayWrite = 2;
constexpr int OverQuota = ENOSPC;
#else
int
CreateNew(const std::string & path)
{
  return open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

std::int64_t
WriteAt(int descriptor, std::string_view bytes, std::int64_t offset)
{
  return pwrite(descriptor, bytes.data(), bytes.size(), offset);
}

const auto    FlushToDisk = fsync;
constexpr int MayWrite = W_OK;
constexpr int OverQuota = EDQUOT;
#endif

/** The temporary files, in a form that a signal handler can read. A run has four at most. */
std::array<std::atomic<const char *>, 16> unfinished{};

/** Changes one entry of `unfinished`. Replacing null registers a file, and replacing with null forgets one. */
void
ReplaceUnfinished(const char * from, const char * to)
{
  for (auto & slot : unfinished)
  {
    const char * expected = from;
    if (slot.compare_exchange_strong(expected, to))
    {
      return;
    }
  }
}

/** Returns the path that symbolic links lead to. Renaming onto a link would replace the link, not the file that the
 * user means. */
std::filesystem::path
FollowLinks(std::filesystem::path path)
{
  // Linux follows no more than this either.
  constexpr int mostLinks = 40;
  for (int i = 0; i < mostLinks; ++i)
  {
    std::error_code notLink;
    const auto      next = std::filesystem::read_symlink(path, notLink);
    if (notLink)
    {
      break;
    }
    path = path.parent_path() / next;
  }
  return path;
}
} // namespace

OutputFile::OutputFile(std::string path)
  : m_Path(std::move(path))
  , m_Target(FollowLinks(m_Path).string())
{
  std::error_code error;
  const auto      earlier = std::filesystem::status(m_Target, error);
  const bool      exists = std::filesystem::exists(earlier);
  if (exists && !std::filesystem::is_regular_file(earlier))
  {
    throw FileError(m_Path, Compose("unwritable-file", "it is a folder, pipe or device; name a regular file to write"));
  }
  if (error && error != std::errc::no_such_file_or_directory)
  {
    Fail(error.default_error_condition().value());
  }
  if (exists && access(m_Target.c_str(), MayWrite) != 0)
  {
    Fail(errno);
  }

  const auto folder = std::filesystem::path(m_Target).parent_path();
  for (int attempt = 0; m_Descriptor < 0; ++attempt)
  {
    m_Temporary = (folder / Text(".dexel-", getpid(), '-', attempt, ".part")).string();
    m_Descriptor = CreateNew(m_Temporary);
    if (m_Descriptor < 0 && errno != EEXIST)
    {
      Fail(errno);
    }
  }
  ReplaceUnfinished(nullptr, m_Temporary.c_str());
  if (exists)
  {
    // The new file keeps the permissions of the one that it replaces.
    std::filesystem::permissions(m_Temporary, earlier.permissions() & std::filesystem::perms::all, error);
  }
}

OutputFile::~OutputFile()
{
  if (m_Descriptor >= 0)
  {
    close(m_Descriptor);
  }
  if (!m_Temporary.empty())
  {
    unlink(m_Temporary.c_str());
    ReplaceUnfinished(m_Temporary.c_str(), nullptr);
  }
}

const std::string &
OutputFile::GetPath() const
{
  return m_Path;
}

const std::string &
OutputFile::GetTemporaryPath() const
{
  return m_Temporary;
}

void
OutputFile::Write(std::string_view bytes)
{
  Overwrite(m_Size, bytes);
  m_Size += static_cast<std::int64_t>(bytes.size());
}

void
OutputFile::Overwrite(std::int64_t offset, std::string_view bytes)
{
  while (!bytes.empty())
  {
    const std::int64_t written = WriteAt(m_Descriptor, bytes, offset);
    if (written < 0 && errno != EINTR)
    {
      Fail(errno);
    }
    if (written > 0)
    {
      bytes.remove_prefix(static_cast<std::size_t>(written));
      offset += written;
    }
  }
}

OutputFile &
OutputFile::AddCompanion(const std::string & path)
{
  return *m_Companions.emplace_back(std::make_unique<OutputFile>(path));
}

void
OutputFile::Fail(int error) const
{
  const char * remedy = "choose a place that you may write to";
  if (error == ENOSPC || error == OverQuota || error == EFBIG)
  {
    remedy = "free some space or write to another disk";
  }
  else if (error == ENOENT)
  {
    remedy = "create its folder first";
  }
  throw FileError(m_Path, Compose("unwritable-file", "cannot write it (", std::strerror(error), "); ", remedy));
}

void
OutputFile::Commit()
{
  // All that can run out of space comes before the first rename.
  Close();
  for (const auto & companion : m_Companions)
  {
    companion->Close();
  }
  for (const auto & companion : m_Companions)
  {
    companion->Rename();
  }
  Rename();
}

void
OutputFile::Close()
{
  // EINVAL means that the file system has no way to flush.
  const bool synced = FlushToDisk(m_Descriptor) == 0 || errno == EINVAL;
  if (!synced || close(std::exchange(m_Descriptor, -1)) != 0)
  {
    Fail(errno);
  }
}

void
OutputFile::Rename()
{
  std::error_code error;
  std::filesystem::rename(m_Temporary, m_Target, error);
  if (error)
  {
    Fail(error.default_error_condition().value());
  }
  ReplaceUnfinished(m_Temporary.c_str(), nullptr);
  m_Temporary.clear();
}

void
DiscardUnfinishedOutputs() noexcept
{
  for (const auto & slot : unfinished)
  {
    if (const char * path = slot.load())
    {
      unlink(path);
    }
  }
}

} // namespace dexel::io
