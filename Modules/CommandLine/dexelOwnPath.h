// Where the running program's file is. This uses nothing of the C++ runtime, which the wheel's launcher must not load.
#ifndef dexelOwnPath_h
#define dexelOwnPath_h

#include <array>
#include <climits>
#include <cstdint>
#include <cstdlib>

#ifdef __APPLE__
#  include <mach-o/dyld.h>
#endif

namespace dexel::cli
{

/** A path that ends with a zero. */
using PathBuffer = std::array<char, PATH_MAX>;

/** Returns the path of the running program, with symbolic links followed. It is empty if the system does not say. */
inline PathBuffer
FindOwnPath()
{
  PathBuffer link{ "/proc/self/exe" };
#ifdef __APPLE__
  std::uint32_t size = link.size();
  _NSGetExecutablePath(link.data(), &size);
#endif
  PathBuffer path{};
  return realpath(link.data(), path.data()) != nullptr ? path : PathBuffer{};
}

} // namespace dexel::cli

#endif
