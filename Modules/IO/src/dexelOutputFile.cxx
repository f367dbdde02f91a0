#include "dexelOutputFile.h"

#include "Support/dexelText.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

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
using detail::Text;

/** The temporary files, in a form that a signal handler can read. A run has four at most. */
std::array<std::atomic<const char *>, 16> unfinished{};

void
Replace(const char * from, const char * to)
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

/** Renaming onto a link would replace the link, not the file that the user means. */
std::filesystem::path
FollowLinks(std::filesystem::path path)
{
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
  , m_Target(FollowLinks(m_Path))
{
  struct stat earlier = {};
  const bool  exists = stat(m_Target.c_str(), &earlier) == 0;
  if (exists && !S_ISREG(earlier.st_mode))
  {
    throw FileError(m_Path, "it is a folder, pipe or device; name a regular file to write");
  }
  if (exists ? access(m_Target.c_str(), W_OK) != 0 : errno != ENOENT)
  {
    Fail(errno);
  }

  const auto folder = std::filesystem::path(m_Target).parent_path();
  for (int attempt = 0; m_Descriptor < 0; ++attempt)
  {
    m_Temporary = folder / Text(".dexel-", getpid(), '-', attempt, ".part");
    m_Descriptor = open(m_Temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (m_Descriptor < 0 && errno != EEXIST)
    {
      Fail(errno);
    }
  }
  Replace(nullptr, m_Temporary.c_str());
  if (exists)
  {
    fchmod(m_Descriptor, earlier.st_mode & 0777);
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
    Replace(m_Temporary.c_str(), nullptr);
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
    const auto written = pwrite(m_Descriptor, bytes.data(), bytes.size(), offset);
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
  const bool   full = error == ENOSPC || error == EDQUOT || error == EFBIG;
  const char * remedy = full              ? "free some space or write to another disk"
                        : error == ENOENT ? "create its folder first"
                                          : "choose a place that you may write to";
  throw FileError(m_Path, Text("cannot write it (", std::strerror(error), "); ", remedy));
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
  const bool synced = fsync(m_Descriptor) == 0 || errno == EINVAL;
  if (!synced || close(std::exchange(m_Descriptor, -1)) != 0)
  {
    Fail(errno);
  }
}

void
OutputFile::Rename()
{
  if (rename(m_Temporary.c_str(), m_Target.c_str()) != 0)
  {
    Fail(errno);
  }
  Replace(m_Temporary.c_str(), nullptr);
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
