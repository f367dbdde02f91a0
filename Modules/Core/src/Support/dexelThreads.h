// What the process's surroundings say about its threads: environment variables, a container's CPU quota, and a fork.
#ifndef dexelThreads_h
#define dexelThreads_h

#include <optional>
#include <string>

namespace dexel::detail
{

/** Returns how many CPUs the control groups of Linux allow, rounded up, or nullopt if they set no quota.
 * \param membership The path of a process's list of its groups, such as /proc/self/cgroup.
 * \param hierarchy The folder where the groups are mounted, such as /sys/fs/cgroup. */
std::optional<unsigned int>
ReadCpuQuota(const std::string & membership, const std::string & hierarchy);

/** Returns the most threads for a call that names no number. The first of ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS and
 * OMP_NUM_THREADS that holds a positive number decides, and otherwise the CPU quota. They are read once. */
unsigned int
GetDefaultThreadLimit();

/** Says that worker threads are about to run. */
void
NoteWorkers();

/** Returns whether this process was forked from one that had worker threads. It has none of them, and may have
 * inherited a lock that one held, so it must work on its calling threads alone. */
bool
HasLostWorkers();

} // namespace dexel::detail

#endif
