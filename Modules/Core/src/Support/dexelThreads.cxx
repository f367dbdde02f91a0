// Reads the thread variables and the CPU quota. oneTBB heeds a process's affinity mask, but neither of those.
#include "Support/dexelThreads.h"

#include <algorithm>
#include <atomic>
#include <climits>
#include <cstdlib>
#include <fstream>

#ifndef _WIN32
#  include <pthread.h>
#endif

namespace dexel::detail
{
namespace
{
std::atomic<bool> lostWorkers{ false };

/** Returns the quota of the one control group in `folder`. Version 2 of the groups has the allowed time and the period
 * in one file, and version 1 in two. Without a quota, the time is "max" or -1. */
std::optional<unsigned int>
ReadQuotaOfGroup(const std::string & folder, bool isVersion2)
{
  long long time = 0;
  long long period = 0;
  if (isVersion2)
  {
    std::ifstream(folder + "/cpu.max") >> time >> period;
  }
  else if (std::ifstream(folder + "/cpu.cfs_quota_us") >> time && time > 0)
  {
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  if (time <= 0 || period <= 0)
  {
    return std::nullopt;
  }
  return static_cast<unsigned int>(std::min<long long>((time - 1) / period + 1, INT_MAX));
}

unsigned int
FindDefaultThreadLimit()
{
  for (const char * name : { "ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS", "OMP_NUM_THREADS" })
  {
    // OpenMP's variable may list a number for each level of nesting. The first is for the outermost.
    const char * value = std::getenv(name);
    if (const long count = value == nullptr ? 0 : std::strtol(value, nullptr, 10); count > 0)
    {
      return static_cast<unsigned int>(std::min<long>(count, INT_MAX));
    }
  }
  return ReadCpuQuota("/proc/self/cgroup", "/sys/fs/cgroup").value_or(INT_MAX);
}
} // namespace

std::optional<unsigned int>
ReadCpuQuota(const std::string & membership, const std::string & hierarchy)
{
  std::optional<unsigned int> least;
  std::ifstream               groups(membership);
  for (std::string line; std::getline(groups, line);)
  {
    // A line is "number:controllers:path". Version 2 has one line, which lists no controllers.
    const std::size_t first = line.find(':');
    const std::size_t second = line.find(':', first + 1);
    if (second == std::string::npos)
    {
      continue;
    }
    const std::string controllers = ',' + line.substr(first + 1, second - first - 1) + ',';
    const bool        isVersion2 = controllers == ",,";
    if (!isVersion2 && controllers.find(",cpu,") == std::string::npos)
    {
      continue;
    }
    // The quota of any group above the process's own binds it too. A container may see its own group as the top.
    const std::string top = isVersion2 ? hierarchy : hierarchy + "/cpu";
    const std::string path = line.substr(second + 1) + '/';
    for (std::size_t end = path.find('/'); end != std::string::npos; end = path.find('/', end + 1))
    {
      if (const auto quota = ReadQuotaOfGroup(top + path.substr(0, end), isVersion2))
      {
        least = std::min(*quota, least.value_or(*quota));
      }
    }
  }
  return least;
}

unsigned int
GetDefaultThreadLimit()
{
  static const unsigned int limit = FindDefaultThreadLimit();
  return limit;
}

void
NoteWorkers()
{
#ifndef _WIN32
  [[maybe_unused]] static const int watching = pthread_atfork(nullptr, nullptr, [] { lostWorkers = true; });
#endif
}

bool
HasLostWorkers()
{
  return lostWorkers;
}

} // namespace dexel::detail
